import type { Clock } from '../domain/clock.ts';
import { SECOND_MS } from '../domain/time.ts';
import type { VendorClock } from '../domain/vendor-clock.ts';

/** A `Date` header counts whole seconds and takes time to arrive, so estimates of one offset differ by this much. */
const TOLERANCE_MS = 2 * SECOND_MS;

/** Whether a clock was set between two estimates of its offset, or the first was only a guess. */
export function hasJumped(offsetMs: number, earlierOffsetMs: number): boolean {
  return Math.abs(offsetMs - earlierOffsetMs) > TOLERANCE_MS;
}

/** `now` errs towards the past, so that nothing closes early. This errs the other way, so that no candle is left out. */
export function latestTimeMs(clock: VendorClock): number {
  return clock.offsetMs() === 0 ? clock.now() : Math.min(clock.bounds().latestMs, clock.now() + TOLERANCE_MS);
}

/** The vendor's time with our timers. */
export function vendorTime(vendorClock: VendorClock, clock: Clock): Clock {
  return { now: () => vendorClock.now(), after: (delayMs, task) => clock.after(delayMs, task) };
}

/** The result is true once for each jump of the vendor's time, or of what is known of it. */
export function watchJumps(clock: VendorClock): () => boolean {
  let [offsetMs, nowMs] = [clock.offsetMs(), clock.now()];
  return () => {
    const [earlierOffsetMs, earlierMs] = [offsetMs, nowMs];
    [offsetMs, nowMs] = [clock.offsetMs(), clock.now()];
    return hasJumped(offsetMs, earlierOffsetMs) || nowMs < earlierMs - TOLERANCE_MS;
  };
}
