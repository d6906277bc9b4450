import { setImmediate } from 'node:timers';
import type { Clock, Stop } from '../../domain/clock.ts';

/** The longest that one slow reply holds back the batches of the rest of an operation. */
const MAX_HOLD_MS = 250;

/**
 * Holds an operation's batches while its other upstream requests are out. Their replies arrive on different ticks and
 * each brings more keys, so a batch sent on the next tick would be one of many small ones.
 */
export interface BatchGate {
  during<T>(request: Promise<T>): Promise<T>;
  schedule(dispatch: () => void): void;
}

export function createBatchGate(clock: Clock): BatchGate {
  const held: (() => void)[] = [];
  let requestsOut = 0;
  let stopTimer: Stop | undefined;

  function release(): void {
    stopTimer?.();
    stopTimer = undefined;
    for (const dispatch of held.splice(0)) dispatch();
  }

  function check(): void {
    if (held.length === 0) return;
    if (requestsOut === 0) release();
    else stopTimer ??= clock.after(MAX_HOLD_MS, release);
  }

  return {
    async during(request) {
      requestsOut++;
      try {
        return await request;
      } finally {
        if (--requestsOut === 0 && held.length > 0) setImmediate(check);
      }
    },
    schedule(dispatch) {
      held.push(dispatch);
      setImmediate(check);
    },
  };
}
