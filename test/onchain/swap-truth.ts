import { Decimal } from 'decimal.js';
import { floorToGrid } from '../../src/domain/grid.ts';

const Exact = Decimal.clone({ precision: 200, rounding: Decimal.ROUND_HALF_EVEN });

export const poolPrice = ({ sqrtPriceX96, pool }) =>
  new Exact(String(sqrtPriceX96))
    .pow(2)
    .div(Exact.pow(2, 192))
    .times(Exact.pow(10, pool.token0.decimals - pool.token1.decimals));

export const amountRatio = ({ amount0, amount1 }) => new Exact(amount1).div(amount0);

/** The candles that a pool's swaps make in a range, oldest first, worked out from the world. */
export function candlesOfSwaps(world, pool, grid, { fromMs, toMs }, priceOf = poolPrice) {
  const periods = new Map();
  for (const swap of world.poolSwaps(pool)) {
    const openTimeMs = floorToGrid(grid, swap.timeMs);
    if (openTimeMs < fromMs) break;
    if (openTimeMs < toMs) periods.set(openTimeMs, [swap, ...(periods.get(openTimeMs) ?? [])]);
  }
  return [...periods].reverse().map(([openTimeMs, swaps]) => {
    const prices = swaps.map((swap) => priceOf(swap).toSignificantDigits(30));
    return {
      openTimeMs,
      open: prices[0].toFixed(),
      high: Exact.max(...prices).toFixed(),
      low: Exact.min(...prices).toFixed(),
      close: prices.at(-1).toFixed(),
      volume: Exact.sum(...swaps.map(({ amount0 }) => amount0)).toFixed(),
      quoteVolume: Exact.sum(...swaps.map(({ amount1 }) => amount1)).toFixed(),
      trades: swaps.length,
    };
  });
}
