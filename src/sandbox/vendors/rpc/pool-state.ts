import type { LiquidityRange } from '../../../domain/position.ts';
import { MAX_TICK } from '../../../domain/uniswap/ticks.ts';
import { quotePool } from '../../world/pool-state.ts';
import { trueDecimals } from '../../world/tokens.ts';
import type { World, WorldPool } from '../../world/world.ts';

const Q96 = 1n << 96n;
const OTHERS_RANGES = 40;

/** As on a chain, a pool keeps the price that its last swap left. */
export function slot0At(world: World, pool: WorldPool, block: number): { sqrtPriceX96: bigint; tick: number } {
  const [last] = world.poolSwaps(pool, { blockNumber: block + 1, logIndex: 0 });
  return last ?? quotePool(world, pool, pool.createdAtMs);
}

/** The liquidity that spans every price: on v2, all that there is. */
function fullRangeLiquidity(world: World, pool: WorldPool): bigint {
  const { usd1, sqrtPriceX96 } = quotePool(world, pool, pool.createdAtMs);
  const sideUsd = (pool.major ? 2e6 : 2e4) * (1 + world.random('full range', pool.address));
  return (BigInt(Math.round((sideUsd / usd1) * 10 ** trueDecimals(pool.token1))) * Q96) / sqrtPriceX96;
}

/** A v2 pair's reserves at a price. */
export function reservesAt(world: World, pool: WorldPool, sqrtPriceX96: bigint): [bigint, bigint] {
  const liquidity = fullRangeLiquidity(world, pool);
  return [(liquidity * Q96) / sqrtPriceX96, (liquidity * sqrtPriceX96) / Q96];
}

export interface TickTable {
  /** The liquidity that begins, less that which ends, at each initialised tick. */
  readonly net: ReadonlyMap<number, bigint>;
  readonly words: ReadonlyMap<number, bigint>;
}

/** The known wallets' positions, and those of others round the price when it is first asked for. */
export function createTickTable(world: World, pool: WorldPool, positions: readonly LiquidityRange[]): TickTable {
  const { tickSpacing } = pool;
  const snap = (tick: number): number => Math.trunc(tick / tickSpacing) * tickSpacing || 0;
  const { tick } = world.poolState(pool);
  const liquidity = fullRangeLiquidity(world, pool);
  const reach = (...keys: (string | number)[]): number =>
    tickSpacing * (2 + 150 * world.random(pool.address, ...keys) ** 2);
  const others = Array.from({ length: OTHERS_RANGES }, (_, i) => ({
    tickLower: snap(tick - reach('below', i)),
    tickUpper: snap(tick + reach('above', i)),
    liquidity,
  }));

  const net = new Map<number, bigint>();
  for (const range of [{ tickLower: snap(-MAX_TICK), tickUpper: snap(MAX_TICK), liquidity }, ...others, ...positions]) {
    net.set(range.tickLower, (net.get(range.tickLower) ?? 0n) + range.liquidity);
    net.set(range.tickUpper, (net.get(range.tickUpper) ?? 0n) - range.liquidity);
  }
  const words = new Map<number, bigint>();
  for (const initialised of net.keys()) {
    const compressed = initialised / tickSpacing;
    words.set(compressed >> 8, (words.get(compressed >> 8) ?? 0n) | (1n << BigInt(compressed & 255)));
  }
  return { net, words };
}
