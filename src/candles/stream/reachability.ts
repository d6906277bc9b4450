import type { Clock, Stop } from '../../domain/clock.ts';
import { SECOND_MS } from '../../domain/time.ts';
import { createAlarm } from './alarm.ts';

/** How long a push shows that the source is there, whatever REST does. */
const PUSH_PROOF_MS = 10 * SECOND_MS;
const NEVER = Number.POSITIVE_INFINITY;

/** Whether a feed may be behind because its source is out of reach. */
export interface Reachability {
  /** True while REST fails, unless pushes keep the feed current without it. */
  isStale(): boolean;
  noteFailure(): void;
  noteReading(): void;
  notePush(): void;
  readonly stop: Stop;
}

/** Calls `onStale` when the mere passing of time makes the feed stale. */
export function createReachability(clock: Clock, needsRest: () => boolean, onStale: () => void): Reachability {
  let isFailing = false;
  let provenToMs = -NEVER;
  const isProven = (): boolean => clock.now() < provenToMs;
  const alarm = createAlarm(
    clock,
    () => provenToMs,
    () => {
      provenToMs = -NEVER;
      onStale();
    },
  );

  return {
    isStale: () => isFailing && (needsRest() || !isProven()),
    noteFailure() {
      isFailing = true;
      // The clock may have been set back since the push.
      provenToMs = Math.min(provenToMs, clock.now() + PUSH_PROOF_MS);
      if (isProven()) alarm.update();
    },
    noteReading() {
      isFailing = false;
      alarm.stop();
    },
    notePush() {
      provenToMs = clock.now() + PUSH_PROOF_MS;
      if (isFailing) alarm.update();
    },
    stop: alarm.stop,
  };
}
