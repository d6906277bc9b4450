import type { RangeWarning } from '../../domain/candle.ts';
import type { Grid } from '../../domain/grid.ts';
import { gapsBetween, periodAt, periodsTouching, uncovered, union } from '../../domain/ranges.ts';
import { droppedPeriods, unconfirmedGap } from '../range-warnings.ts';
import type { IntervalSeries } from './interval-series.ts';
import { candlesIn, candlesOf, rangeWarningsOf, type Segment } from './segment.ts';

/**
 * What the candles on a coarse grid lack, given the segments that they are built from. A missing part leaves no gap that
 * anyone could see, so it is told of until the source has confirmed it.
 */
export function rolledWarnings(grid: Grid, fine: IntervalSeries, parts: readonly Segment[]): RangeWarning[] {
  const own = rangeWarningsOf(parts);
  const widened = own.map((range) => ({ ...range, ...periodsTouching(grid, range) }));
  const dropped = droppedPeriods(own);
  const gaps = parts
    .filter(({ phase }) => !fine.series.revisable && (phase === 'unconfirmed' || phase === 'recent'))
    .flatMap((part) => gapsBetween(fine.grid, part, part.candles))
    .flatMap((gap) => uncovered(gap, dropped));
  if (gaps.length === 0) return widened;

  const candles = candlesOf(parts);
  const shortened = gaps
    .flatMap(({ fromMs, toMs }) => [periodAt(grid, fromMs), periodAt(grid, toMs - 1)])
    .filter((period) => candlesIn(candles, period).length > 0);
  const warning = unconfirmedGap(fine.series.source);
  return [...widened, ...union(shortened).map((range) => ({ ...range, warning }))];
}
