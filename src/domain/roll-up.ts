import type { Bar } from './candle.ts';
import { add, type Decimal, max, min, ZERO } from './decimal.ts';
import { floorToGrid, type Grid } from './grid.ts';

/**
 * Builds one bar for each period of `grid` that holds any of `bars`, which come oldest first. Whether a period is
 * whole, or over, is for the caller to know: rows can be missing from one that is both.
 */
export function rollUp(bars: readonly Bar[], grid: Grid): Bar[] {
  const buckets = new Map<number, Bar[]>();
  for (const bar of bars) {
    const openTimeMs = floorToGrid(grid, bar.openTimeMs);
    const bucket = buckets.get(openTimeMs);
    if (bucket) bucket.push(bar);
    else buckets.set(openTimeMs, [bar]);
  }
  return [...buckets].map(([openTimeMs, bucket]) => combine(openTimeMs, bucket));
}

function combine(openTimeMs: number, bars: readonly Bar[]): Bar {
  // A row without volume repeats the previous close, a price at which nobody traded in this period.
  const traded = bars.filter((bar) => (bar.volume ?? bar.quoteVolume) !== ZERO);
  const priced = traded.length > 0 ? traded : bars;
  const first = priced.reduce((earliest) => earliest);
  const last = priced.reduce((_, later) => later);
  // Both are levels, not amounts. A funding rate is per funding period however long the bar is, so it does not add up.
  const fundingRate = bars.findLast((bar) => bar.fundingRate !== undefined)?.fundingRate;
  const openInterest = bars.findLast((bar) => bar.openInterest !== undefined)?.openInterest;
  const takerBuyVolume = total<Decimal>(bars, (bar) => bar.takerBuyVolume ?? null, add);
  const takerBuyQuoteVolume = total<Decimal>(bars, (bar) => bar.takerBuyQuoteVolume ?? null, add);
  return {
    openTimeMs,
    open: first.open,
    high: priced.reduce((high, bar) => max(high, bar.high), first.high),
    low: priced.reduce((low, bar) => min(low, bar.low), first.low),
    close: last.close,
    volume: total<Decimal>(bars, (bar) => bar.volume, add),
    quoteVolume: total<Decimal>(bars, (bar) => bar.quoteVolume, add),
    trades: total<number>(
      bars,
      (bar) => bar.trades,
      (a, b) => a + b,
    ),
    ...(takerBuyVolume !== null && { takerBuyVolume }),
    ...(takerBuyQuoteVolume !== null && { takerBuyQuoteVolume }),
    ...(fundingRate !== undefined && { fundingRate }),
    ...(openInterest !== undefined && { openInterest }),
  };
}

/** Null if any part is unknown: the sum of the others would pass for the whole. */
function total<T>(bars: readonly Bar[], partOf: (bar: Bar) => T | null, plus: (a: T, b: T) => T): T | null {
  return bars.map(partOf).reduce((sum, part) => (sum === null || part === null ? null : plus(sum, part)));
}
