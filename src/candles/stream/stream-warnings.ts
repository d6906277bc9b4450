import type { Candle, RangeWarning } from '../../domain/candle.ts';
import { ceilToGrid, closeTimeOf, floorToGrid, GRIDS, type Grid } from '../../domain/grid.ts';
import type { Warning } from '../../domain/provenance.ts';
import { gapsBetween, intersect, isEmpty, uncovered, union } from '../../domain/ranges.ts';
import type { TimeRange } from '../../domain/time.ts';
import { droppedPeriods, replaceWithin, unconfirmedGap, warningsIn } from '../range-warnings.ts';
import type { ReconcilerChange } from './reconciler.ts';
import type { NativeSeries } from './series-reader.ts';

/** What the candles of a channel lack, from the changes of the one feed that it follows. No I/O. */
export interface StreamWarnings {
  note(change: ReconcilerChange): void;
  /** For its own period, and for those without a candle right before it. */
  of(candle: Candle): readonly Warning[] | undefined;
}

export function createStreamWarnings(grid: Grid, { series, interval }: NativeSeries, startMs: number): StreamWarnings {
  const unconfirmed = unconfirmedGap(series.source);
  let reported: readonly RangeWarning[] = [];
  /** The feed's periods that closed without a bar, until the source has confirmed that. */
  let gaps: TimeRange[] = [];
  let closedToMs = startMs;
  let settledToMs = startMs;
  let memo: { openTimeMs: number; warnings: readonly Warning[] } | undefined;

  function find(openTimeMs: number): Warning[] {
    const before = gaps.find(({ fromMs, toMs }) => fromMs < openTimeMs && toMs >= openTimeMs);
    const range = { fromMs: ceilToGrid(grid, before?.fromMs ?? openTimeMs), toMs: closeTimeOf(grid, openTimeMs) };
    const doubted = series.revisable
      ? []
      : gaps.map((gap) => intersect(gap, { fromMs: settledToMs, toMs: range.toMs }));
    const unexplained = doubted
      .filter((gap) => gap.toMs > range.fromMs && !isEmpty(gap))
      .flatMap((gap) => uncovered(gap, droppedPeriods(reported)));
    return warningsIn(grid, range, [...reported, ...unexplained.map((gap) => ({ ...gap, warning: unconfirmed }))]);
  }

  return {
    note(change) {
      const { closed, checked } = change;
      // A mere tick changes nothing.
      if (closed.length === 0 && !checked && change.closedToMs === closedToMs) return;
      const keptFromMs = floorToGrid(grid, settledToMs);
      const bars = closed.toSorted((a, b) => a.openTimeMs - b.openTimeMs);
      const ranges = union([...gaps, { fromMs: closedToMs, toMs: change.closedToMs }]);
      gaps = ranges
        .filter(({ toMs }) => toMs >= keptFromMs)
        .flatMap((range) => gapsBetween(GRIDS[interval], range, bars));
      reported = (checked ? replaceWithin(reported, checked) : reported).filter(({ toMs }) => toMs >= keptFromMs);
      closedToMs = Math.max(closedToMs, change.closedToMs);
      settledToMs = change.settledToMs;
      memo = undefined;
    },
    of({ openTimeMs }) {
      if (gaps.length === 0 && reported.length === 0) return undefined;
      if (memo?.openTimeMs !== openTimeMs) memo = { openTimeMs, warnings: find(openTimeMs) };
      return memo.warnings;
    },
  };
}
