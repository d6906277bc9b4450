import { hasJumped } from '../vendor-time.ts';
import type { IntervalSeries } from './interval-series.ts';
import { isFinal, type Segment } from './segment.ts';

/** Whether a cached segment can answer. One that is not final must also have been fetched at or after `notBeforeMs`. */
export function isFresh({ clock }: IntervalSeries, segment: Segment, nowMs: number, notBeforeMs = 0): boolean {
  const { phase, expiresAtMs, provenance, clockOffsetMs = 0 } = segment;
  if (phase === 'settled') return true;
  // A lifetime means nothing on a clock that has been set since.
  if (expiresAtMs <= nowMs || hasJumped(clock.offsetMs(), clockOffsetMs)) return false;
  const fetchedAtMs = provenance?.fetchedAtMs ?? 0;
  return isFinal(segment) || (fetchedAtMs >= notBeforeMs && fetchedAtMs <= nowMs);
}
