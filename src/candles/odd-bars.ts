import type { Bar } from '../domain/candle.ts';
import { compare } from '../domain/decimal.ts';
import { floorToGrid, type Grid } from '../domain/grid.ts';

/**
 * Why a vendor's bar cannot be a candle, completing "a row that …". Undefined if it can. An open outside low and high
 * is no reason: some vendors open each period at the previous close.
 */
export function problemOf(grid: Grid, bar: Bar): string | undefined {
  if (floorToGrid(grid, bar.openTimeMs) !== bar.openTimeMs) return 'opens off the UTC grid';
  if (isNegative(bar.open) || isNegative(bar.high) || isNegative(bar.low) || isNegative(bar.close)) {
    return 'has a negative price';
  }
  const volumes = [bar.volume, bar.quoteVolume, bar.takerBuyVolume, bar.takerBuyQuoteVolume];
  if (volumes.some(isNegative)) return 'has a negative volume';
  if ((bar.trades ?? 0) < 0) return 'has a negative number of trades';
  if (isNegative(bar.openInterest)) return 'has a negative open interest';
  return compare(bar.high, bar.low) < 0 ? 'has a high below its low' : undefined;
}

function isNegative(value: string | null | undefined): boolean {
  return value?.[0] === '-';
}
