import { type Decimal, decimal, divide, multiply, ONE, shiftPoint, subtract } from '../../../../domain/decimal.ts';
import { formatTime, MINUTE_MS } from '../../../../domain/time.ts';
import type { VendorContext } from '../../../vendor.ts';
import type { World, WorldPool, WorldToken } from '../../../world/world.ts';
import { coinIdOf, dexIdOf, idOf } from './catalog.ts';

const WINDOWS = { m5: 5, m15: 15, m30: 30, h1: 60, h6: 360, h24: 1440 };

const NATIVE_ASSETS: Readonly<Record<string, string>> = { solana: 'SOL', polygon: 'POL' };

export interface PoolView {
  /** The request's parameters. */
  readonly query: URLSearchParams;
  /** Only a pool that was asked for by address has its fee. */
  readonly byAddress?: boolean;
  /** Among a token's pools, price changes are that token's. */
  readonly through?: WorldToken;
}

export function usdPrice(world: World, token: WorldToken): Decimal | null {
  return token.priced ? world.price(world.usdSeries(token)) : null;
}

export function tokenIdentity(token: WorldToken): object {
  const { address, name, symbol, decimals, logoUrl } = token;
  return { address, name, symbol, decimals, image_url: logoUrl ?? 'missing.png', coingecko_coin_id: coinIdOf(token) };
}

export function dailyTransactions(world: World, pool: WorldPool): number {
  return Math.round((pool.major ? 2880 : 96) * (0.8 + 0.4 * world.random('transactions', pool.address)));
}

function byWindow<T>(value: (minutes: number) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(WINDOWS).map(([name, minutes]) => [name, value(minutes)]));
}

/** The vendor cuts a small ratio at 8 decimals, which may leave one digit, and a tiny one at 18, which may leave none. */
function cutRatio(ratio: Decimal | null): string | null {
  if (ratio === null) return null;
  const [whole, fraction = ''] = ratio.split('.');
  const places = Number(ratio) >= 1e-8 && Number(ratio) < 1e-5 ? 8 : 18;
  return `${whole}.${fraction.padEnd(places, '0').slice(0, places)}`;
}

function activity({ world, clock }: VendorContext, pool: WorldPool, dayUsd: Decimal, view: PoolView): object {
  const series = world.usdSeries(view.through ?? pool.base);
  const now = Number(world.price(series));
  const volume = (minutes: number): Decimal =>
    minutes === WINDOWS.h24 ? dayUsd : decimal(((Number(dayUsd) * minutes) / WINDOWS.h24).toFixed(6));
  const bought = (minutes: number): Decimal => multiply(volume(minutes), decimal('0.52'));
  const sold = (minutes: number): Decimal => subtract(volume(minutes), bought(minutes));
  return {
    price_change_percentage: byWindow((minutes) =>
      ((now / Number(world.price(series, clock.now() - minutes * MINUTE_MS)) - 1) * 100).toFixed(3),
    ),
    transactions: byWindow((minutes) => {
      const all = Math.round((dailyTransactions(world, pool) * minutes) / WINDOWS.h24);
      const buys = Math.round(all * 0.52);
      return { buys, sells: all - buys, buyers: Math.ceil(buys / 2), sellers: Math.ceil((all - buys) / 2) };
    }),
    volume_usd: byWindow(volume),
    ...(view.query.get('include_volume_breakdown') === 'true' && {
      buy_volume_usd: byWindow(bought),
      sell_volume_usd: byWindow(sold),
      net_buy_volume_usd: byWindow((minutes) => subtract(bought(minutes), sold(minutes))),
    }),
  };
}

/** For the pool that the reading `threeTokenPool` names: the first token of its chain that it does not hold already. */
export function thirdToken({ world, readings }: VendorContext, pool: WorldPool): WorldToken | undefined {
  if (readings.threeTokenPool !== pool.address) return undefined;
  return world.tokens.find(
    ({ chain, asset }) => chain === pool.chain && ![pool.base.asset, pool.quote.asset].includes(asset),
  );
}

export function poolResource(context: VendorContext, pool: WorldPool, view: PoolView): object {
  const { world } = context;
  const state = world.poolState(pool);
  const feePercent = shiftPoint(decimal(pool.fee), -4);
  const third = thirdToken(context, pool);
  const name = [pool.base, pool.quote, ...(third ? [third] : [])].map(({ symbol }) => symbol ?? '').join(' / ');

  const coin = world.tokens.find(
    ({ chain, asset }) => chain === pool.chain && asset === (NATIVE_ASSETS[chain.slug] ?? 'ETH'),
  );
  const coinUsd = coin && usdPrice(world, coin);

  function side(own: 'base' | 'quote', other: string): object {
    const isToken0 = pool[own].address === pool.token0.address;
    const price = usdPrice(world, pool[own]);
    const balance = isToken0 ? state.amount0 : state.amount1;
    return {
      [`${own}_token_price_usd`]: price ?? 'NaN',
      [`${own}_token_price_native_currency`]: (price && coinUsd && divide(price, coinUsd)) ?? null,
      [`${own}_token_price_${other}_token`]: cutRatio(isToken0 ? state.price : divide(ONE, state.price)),
      ...(view.query.get('include_composition') === 'true' && {
        [`${own}_token_balance`]: balance,
        [`${own}_token_liquidity_usd`]: price && multiply(balance, price),
      }),
    };
  }

  return {
    id: idOf(pool),
    type: 'pool',
    attributes: {
      address: pool.address,
      name: pool.kind === 'OTHER' || pool.dynamicFee ? name : `${name} ${feePercent}%`,
      pool_created_at: formatTime(pool.createdAtMs).replace('.000', ''),
      reserve_in_usd: state.tvlUsd,
      ...side('base', 'quote'),
      ...side('quote', 'base'),
      ...activity(context, pool, state.stats.DAY_1.volumeUsd, view),
      ...(view.through && { token_price_usd: usdPrice(world, view.through) }),
      ...(view.byAddress && {
        pool_name: name,
        pool_fee_percentage: pool.dynamicFee ? null : feePercent,
        locked_liquidity_percentage: pool.kind === 'OTHER' ? '42.5' : '0.0',
      }),
    },
    relationships: {
      base_token: { data: { id: idOf(pool.base), type: 'token' } },
      quote_token: { data: { id: idOf(pool.quote), type: 'token' } },
      ...(third && { quote_tokens: { data: [{ id: idOf(third), type: 'token' }] } }),
      dex: { data: { id: dexIdOf(pool), type: 'dex' } },
    },
  };
}

/** The `included` member that the request's `include` asks for. */
export function includedWith(pools: readonly WorldPool[], query: URLSearchParams): object {
  const wanted = query.get('include')?.split(',');
  if (!wanted) return {};
  const token = (entry: WorldToken): { id: string; type: string; attributes: object } => ({
    id: idOf(entry),
    type: 'token',
    attributes: tokenIdentity(entry),
  });
  const resources = pools.flatMap((pool) => [
    ...(wanted.includes('base_token') ? [token(pool.base)] : []),
    ...(wanted.includes('quote_token') ? [token(pool.quote)] : []),
    ...(wanted.includes('dex') ? [{ id: dexIdOf(pool), type: 'dex', attributes: { name: pool.protocol.name } }] : []),
  ]);
  return { included: [...new Map(resources.map((resource) => [resource.id, resource])).values()] };
}

export function poolDocument(context: VendorContext, pool: WorldPool, query: URLSearchParams): object {
  return { data: poolResource(context, pool, { query, byAddress: true }), ...includedWith([pool], query) };
}
