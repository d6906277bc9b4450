import type { RangeWarning, SourceBar } from '../../domain/candle.ts';
import type { Decimal } from '../../domain/decimal.ts';
import { gapsBetween, periodAt } from '../../domain/ranges.ts';
import type { TimeRange } from '../../domain/time.ts';
import type { CandleWindow } from '../../sources/shared/capabilities/candles.ts';
import { problemOf } from '../odd-bars.ts';
import { droppedRow } from '../range-warnings.ts';
import type { IntervalSeries } from './interval-series.ts';

export interface CheckedRows {
  /** In order, on the grid, and one per open time. */
  readonly bars: readonly SourceBar[];
  readonly rangeWarnings: readonly RangeWarning[];
}

/** Decides, for every source, what an odd row costs: that row, and a warning for its period. */
export function checkRows({ grid, series }: IntervalSeries, window: TimeRange, reply: CandleWindow): CheckedRows {
  const oddRows = [...(reply.oddRows ?? [])];
  const byTime = new Map<number, SourceBar>();
  for (const bar of reply.bars) {
    const problem = problemOf(grid, bar);
    if (problem) oddRows.push({ openTimeMs: bar.openTimeMs, problem });
    else if (!byTime.has(bar.openTimeMs)) byTime.set(bar.openTimeMs, bar);
  }
  const bars = sharingPrices([...byTime.values()].sort((a, b) => a.openTimeMs - b.openTimeMs));

  const rangeWarnings = [...(reply.rangeWarnings ?? [])];
  const untimed = new Set<string>();
  for (const { openTimeMs, problem } of oddRows) {
    if (openTimeMs === undefined) untimed.add(problem);
    else if (!byTime.has(openTimeMs)) {
      rangeWarnings.push({ ...periodAt(grid, openTimeMs), warning: droppedRow(series.source, problem) });
    }
  }
  for (const problem of untimed) {
    const warning = droppedRow(series.source, problem);
    for (const gap of gapsBetween(grid, window, bars)) rangeWarnings.push({ ...gap, warning });
  }
  return { bars, rangeWarnings };
}

/** Neighbouring candles repeat the same few prices, and every copy of one would stay in the cache. */
function sharingPrices(bars: readonly SourceBar[]): SourceBar[] {
  const seen = new Map<Decimal, Decimal>();
  function shared(price: Decimal): Decimal {
    if (!seen.has(price)) seen.set(price, price);
    return seen.get(price) ?? price;
  }
  return bars.map((bar) => {
    const { open, high, low, close } = bar;
    return { ...bar, open: shared(open), high: shared(high), low: shared(low), close: shared(close) };
  });
}
