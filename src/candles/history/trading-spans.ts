import { boundedMap } from '../../domain/bounded-map.ts';
import type { Bar } from '../../domain/candle.ts';
import { closeTimeOf, type Grid } from '../../domain/grid.ts';
import { periodsTouching } from '../../domain/ranges.ts';
import type { TimeRange } from '../../domain/time.ts';
import type { IntervalSeries } from './interval-series.ts';

const MAX_SERIES = 20_000;

/**
 * From the oldest trade to the newest that a series has shown, in any interval. No rows outside that span is how a
 * market looks before its listing and after its last trade. No rows inside it is a gap.
 */
export interface TradingSpans {
  /** The bars come oldest first. */
  note(target: IntervalSeries, bars: readonly Bar[]): void;
  /** As whole periods of the grid. Empty while too little has been seen. */
  of(target: IntervalSeries, grid: Grid): TimeRange;
}

const NOTHING_SEEN: TimeRange = { fromMs: Number.POSITIVE_INFINITY, toMs: 0 };

export function createTradingSpans(): TradingSpans {
  const spans = boundedMap<TimeRange>(MAX_SERIES);

  return {
    of({ seriesKey }, grid) {
      const span = spans.get(seriesKey);
      return span ? periodsTouching(grid, span) : NOTHING_SEEN;
    },
    note(target, bars) {
      const [first, last] = [bars[0], bars.at(-1)];
      if (!first || !last) return;
      const held = spans.get(target.seriesKey) ?? NOTHING_SEEN;
      // A long candle does not tell when in its period the trades were, so only the inner ends are certain.
      const fromMs = Math.min(held.fromMs, closeTimeOf(target.grid, first.openTimeMs) - 1);
      const toMs = Math.max(held.toMs, last.openTimeMs + 1);
      if (fromMs !== held.fromMs || toMs !== held.toMs) spans.set(target.seriesKey, { fromMs, toMs });
    },
  };
}
