import { add, multiply, shiftPoint, ZERO } from '../../../domain/decimal.ts';
import { DAY_MS, MINUTE_MS } from '../../../domain/time.ts';
import type { SandboxReply, SandboxRequest, VendorBehaviour, VendorContext } from '../../vendor.ts';
import type { World, WorldToken } from '../../world/world.ts';
import { chainOf, coinIdOf, idOf, tokenAt } from '../shared/coingecko/catalog.ts';
import { holdersDocument } from '../shared/coingecko/holders.ts';
import { tokenIdentity, usdPrice } from '../shared/coingecko/pool.ts';
import { isPaid, keyRefusal, NOT_FOUND } from './access.ts';
import { multi } from './pools.ts';

function tokenResource(token: WorldToken, attributes: object): object {
  return { id: idOf(token), type: 'token', attributes: { ...tokenIdentity(token), ...attributes } };
}

function market({ world, clock }: VendorContext, token: WorldToken): object {
  const price = usdPrice(world, token);
  const fdv = price && multiply(price, token.totalSupply);
  const states = world.pools
    .filter(({ base, quote }) => [idOf(base), idOf(quote)].includes(idOf(token)))
    .map((pool) => world.poolState(pool));
  const { decimals } = token;
  const hasUnits = decimals !== null && decimals >= 0 && decimals <= 77;
  return {
    price_usd: price,
    total_supply: hasUnits ? `${shiftPoint(token.totalSupply, decimals).split('.')[0]}.0` : null,
    normalized_total_supply: token.totalSupply,
    fdv_usd: fdv,
    market_cap_usd: coinIdOf(token) && fdv,
    total_reserve_in_usd: states.map(({ tvlUsd }) => tvlUsd).reduce(add, ZERO),
    volume_usd: { h24: states.map(({ stats }) => stats.DAY_1.volumeUsd).reduce(add, ZERO) },
    last_trade_timestamp: String(Math.floor(clock.now() / MINUTE_MS) * 60),
    ...(token.asset === 'BONK' && {
      launchpad_details: {
        graduation_percentage: 100,
        completed: true,
        completed_at: '2025-02-01T00:00:00.000Z',
        migrated_destination_pool_address: world.pools.find(({ base }) => base === token)?.address ?? null,
      },
    }),
  };
}

function info(world: World, token: WorldToken): object {
  const listed = coinIdOf(token) !== null;
  const authority = token.chain.slug === 'solana' ? 'no' : null;
  return {
    description: listed ? `${token.name} as the sandbox imagines it.` : null,
    websites: listed ? [`https://${coinIdOf(token)}.example`] : [],
    categories: listed ? ['Simulated'] : [],
    twitter_handle: coinIdOf(token),
    telegram_handle: null,
    discord_url: null,
    gt_score: Math.round(100 * world.random('score', token.address)),
    gt_score_details: { pool: 87.5, transaction: 66.667, creation: 100, info: listed ? 100 : 0, holders: 100 },
    gt_verified: listed,
    holders: {
      count: 50 + Math.round(90_000 * world.random('holders', token.address)),
      distribution_percentage: { top_10: '35.1476', '11_30': '14.8524', '31_50': '5.0', rest: '45.0' },
    },
    mint_authority: authority,
    freeze_authority: authority,
    is_honeypot: listed ? false : 'unknown',
  };
}

function prices({ world, clock }: VendorContext, tokens: readonly WorldToken[], query: URLSearchParams): object {
  const byAddress = (value: (token: WorldToken) => unknown): object =>
    Object.fromEntries(tokens.map((token) => [token.address, usdPrice(world, token) && value(token)]));
  const change = (token: WorldToken): string => {
    const before = world.price(world.usdSeries(token), clock.now() - DAY_MS);
    return ((Number(usdPrice(world, token)) / Number(before) - 1) * 100).toFixed(10);
  };
  return {
    token_prices: byAddress((token) => usdPrice(world, token)),
    h24_price_change_percentage: query.get('include_24hr_price_change') === 'true' ? byAddress(change) : undefined,
  };
}

export function tokenRoutes(context: VendorContext): VendorBehaviour['routes'] {
  const { world } = context;
  function about({ params }: SandboxRequest, document: (token: WorldToken) => object): SandboxReply {
    const token = tokenAt(world, chainOf(params.network), params.address);
    return token ? { body: document(token) } : NOT_FOUND;
  }

  return {
    'GET /networks/:network/tokens/multi/:addresses': (request) =>
      multi(
        request,
        (address) => tokenAt(world, chainOf(request.params.network), address),
        (tokens) => ({ data: tokens.map((token) => tokenResource(token, market(context, token))) }),
      ),
    'GET /simple/networks/:network/token_price/:addresses': (request) =>
      multi(
        request,
        (address) => tokenAt(world, chainOf(request.params.network), address),
        (tokens) => ({ data: { type: 'simple_token_price', attributes: prices(context, tokens, request.query) } }),
      ),
    'GET /networks/:network/tokens/:address/info': (request) =>
      about(request, (token) => ({ data: tokenResource(token, info(world, token)) })),
    'GET /networks/:network/tokens/:address/top_holders': (request) =>
      isPaid(request)
        ? about(request, (token) => holdersDocument(context, token, request.query))
        : keyRefusal(401, 10005),
  };
}
