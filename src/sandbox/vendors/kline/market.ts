import { findChain } from '../../../domain/chains.ts';
import { multiply } from '../../../domain/decimal.ts';
import { DAY_MS, formatTime } from '../../../domain/time.ts';
import type { SandboxReply, VendorBehaviour, VendorContext } from '../../vendor.ts';
import { jsonNumber } from '../../wire.ts';
import type { WorldToken } from '../../world/world.ts';
import { chainOf, coinIdOf, poolAt, tokenAt } from '../shared/coingecko/catalog.ts';
import { holdersDocument } from '../shared/coingecko/holders.ts';
import { poolDocument } from '../shared/coingecko/pool.ts';
import { INTERNAL_ERROR, NOT_FOUND, ok } from './envelope.ts';

function coinDocument({ world, clock }: VendorContext, token: WorldToken): object {
  const series = world.usdSeries(token);
  const price = world.price(series);
  const value = { usd: jsonNumber(multiply(price, token.totalSupply)) };
  const change = (days: number): number =>
    Number(((Number(price) / Number(world.price(series, clock.now() - days * DAY_MS)) - 1) * 100).toFixed(5));
  const contracts = world.tokens
    .filter((other) => other.symbol === token.symbol && other.chain.spellings.coingeckoPlatform)
    .map((other) => [
      other.chain.spellings.coingeckoPlatform,
      { decimal_place: other.decimals, contract_address: other.address },
    ]);
  return {
    id: coinIdOf(token),
    name: token.name,
    symbol: token.symbol?.toLowerCase(),
    image: { large: token.logoUrl },
    description: { en: `${token.name} as the sandbox imagines it.` },
    categories: ['Simulated'],
    links: { homepage: [`https://${coinIdOf(token)}.example`, '', ''], twitter_screen_name: '' },
    detail_platforms: Object.fromEntries(contracts),
    market_cap_rank: world.tokens.indexOf(token) + 1,
    market_data: {
      current_price: { usd: jsonNumber(price) },
      market_cap: value,
      fully_diluted_valuation: value,
      price_change_percentage_24h: change(1),
      price_change_percentage_7d: change(7),
      circulating_supply: jsonNumber(token.totalSupply),
      total_supply: jsonNumber(token.totalSupply),
      max_supply: null,
    },
    last_updated: formatTime(clock.now()),
  };
}

export function marketRoutes(context: VendorContext): VendorBehaviour['routes'] {
  const { world, readings } = context;
  function passOn(document: object | undefined): SandboxReply {
    if (!document) return readings.unlisted === 'internal-error' ? INTERNAL_ERROR : NOT_FOUND;
    return ok(readings.payload === 'resource' && 'data' in document ? document.data : document);
  }

  return {
    'GET /market/pools/:network/:address'({ params, query }) {
      const pool = poolAt(world, chainOf(params.network), params.address);
      return passOn(pool && poolDocument(context, pool, query));
    },
    'GET /market/tokens/:network/:address/top-holders'({ params, query }) {
      const token = tokenAt(world, chainOf(params.network), params.address);
      return passOn(token && holdersDocument(context, token, query));
    },
    'GET /market/coins/:platform/:address'({ params }) {
      const chain = findChain(params.platform ?? '');
      const token =
        chain?.spellings.coingeckoPlatform === params.platform ? tokenAt(world, chain, params.address) : undefined;
      return passOn(
        token && coinIdOf(token) && readings.coins !== 'unlisted' ? coinDocument(context, token) : undefined,
      );
    },
  };
}
