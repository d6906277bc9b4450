import type { Candle } from '../../domain/candle.ts';
import type { Grid } from '../../domain/grid.ts';
import { byStart, gapsBetween, hull, overlaps, uncovered } from '../../domain/ranges.ts';
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import { isDroppedRowOf } from '../range-warnings.ts';
import type { IntervalSeries } from './interval-series.ts';
import { clip, rangeWarningsOf, type Segment } from './segment.ts';

export const LAST_CHECK_AGE_MS = HOUR_MS;
/**
 * A vendor can answer with success and no rows for history that it has. So it is asked again when the first such reply
 * is this old, if anyone wants the range by then. A reply after the last of these settles it.
 */
const CHECK_AGES_MS = [30 * SECOND_MS, 5 * MINUTE_MS, LAST_CHECK_AGE_MS];

/** When to ask again about what was empty at both of these times. Undefined if that is confirmation enough. */
export function nextCheckMs(emptySinceMs: number, asOfMs: number): number | undefined {
  return CHECK_AGES_MS.map((ageMs) => emptySinceMs + ageMs).find((atMs) => atMs > asOfMs);
}

/**
 * Settles a segment that is past correction, except from its first gap to its last while those await confirmation.
 * `emptySinceMs` and the segment's `asOfMs` are the vendor's times of the first and the latest reply.
 */
export function settleConfirmed({ grid, clock }: IntervalSeries, segment: Segment, emptySinceMs: number): Segment[] {
  const settled: Segment = { ...segment, phase: 'settled', expiresAtMs: Infinity, emptySinceMs: undefined };
  const checkAtMs = nextCheckMs(emptySinceMs, segment.asOfMs ?? emptySinceMs);
  const doubted = hull(gapsBetween(grid, segment, segment.candles));
  if (checkAtMs === undefined || !doubted) return [settled];
  const clockOffsetMs = clock.offsetMs();
  const unconfirmed: Segment = {
    ...segment,
    phase: 'unconfirmed',
    expiresAtMs: checkAtMs - clockOffsetMs,
    clockOffsetMs,
    emptySinceMs,
  };
  const sides = uncovered(segment, [doubted]).flatMap((side) => clip([settled], side));
  return [...clip([unconfirmed], doubted), ...sides].sort(byStart);
}

/** Weighs one segment of a reply against the unconfirmed ones that earlier replies left. */
export function confirm(target: IntervalSeries, fetched: Segment, unconfirmed: readonly Segment[]): Segment[] {
  const { phase, asOfMs = 0 } = fetched;
  if ((phase !== 'settled' && phase !== 'cut') || target.series.revisable) return [fetched];
  const held = clip(unconfirmed, fetched);
  const again = held.flatMap((before) =>
    clip([fetched], before).flatMap((now) =>
      settleConfirmed(target, combine(target.grid, before, now), before.emptySinceMs ?? asOfMs),
    ),
  );
  const fresh = uncovered(fetched, held)
    .flatMap((range) => clip([fetched], range))
    .flatMap((segment) => (phase === 'cut' ? segment : settleConfirmed(target, segment, asOfMs)));
  return [...again, ...fresh].sort(byStart);
}

/** The later reply may be the short one, or the plan may have moved past the range, so no known row is given up. */
function combine(grid: Grid, before: Segment, now: Segment): Segment {
  const asOfMs = Math.max(before.asOfMs ?? 0, now.asOfMs ?? 0);
  if (now.phase === 'cut') return { ...before, asOfMs };
  const byTime = new Map<number, Candle>(
    [...before.candles, ...now.candles].map((candle) => [candle.openTimeMs, candle]),
  );
  const had = new Set(before.candles.map(({ openTimeMs }) => openTimeMs));
  const latest = rangeWarningsOf([now]).filter(
    (range) => !isDroppedRowOf(grid, range, (openTimeMs) => had.has(openTimeMs)),
  );
  const unanswered = rangeWarningsOf([before]).filter(
    (range) => !byTime.has(range.fromMs) && !latest.some((other) => overlaps(other, range)),
  );
  const candles = [...byTime.values()].sort((a, b) => a.openTimeMs - b.openTimeMs);
  const rowless = before.rowless && now.rowless;
  return { ...now, asOfMs, candles, rowless, rangeWarnings: [...unanswered, ...latest] };
}
