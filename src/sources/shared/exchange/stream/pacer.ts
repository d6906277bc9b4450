import { type Clock, sleep } from '../../../../domain/clock.ts';

/** A token bucket. No span of time sees more than `burst + span / refillMs` turns. */
export interface Rate {
  readonly burst: number;
  readonly refillMs: number;
}

/** Resolves when every rate allows one more turn, and takes it. A wait that is aborted takes nothing. */
export type Pacer = (signal: AbortSignal) => Promise<void>;

/** Holds no timer unless somebody is waiting. */
export function createPacer(clock: Clock, rates: readonly Rate[]): Pacer {
  const buckets = rates.map((rate) => ({ ...rate, fullAtMs: 0 }));
  // Time spent waiting counts even if the wall clock is set back meanwhile.
  let reachedMs = 0;

  return async (signal) => {
    for (;;) {
      signal.throwIfAborted();
      reachedMs = Math.max(reachedMs, clock.now());
      const dueMs = Math.max(...buckets.map(({ fullAtMs, burst, refillMs }) => fullAtMs - (burst - 1) * refillMs));
      if (dueMs <= reachedMs) break;
      await sleep(clock, dueMs - reachedMs, signal);
      reachedMs = Math.max(reachedMs, dueMs);
    }
    for (const bucket of buckets) bucket.fullAtMs = Math.max(bucket.fullAtMs, reachedMs) + bucket.refillMs;
  };
}
