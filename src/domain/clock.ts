/** Undoes whatever returned it. Safe to call more than once. */
export type Stop = () => void;

/** All time passes through this, so that tests and simulations can drive it. */
export interface Clock {
  /** Unix milliseconds. */
  now(): number;
  /** Milliseconds from any start, on a clock that nobody can set. */
  steadyNow?(): number;
  after(delayMs: number, task: () => void): Stop;
}

/** Node fires a longer timer at once, and a monthly candle is longer. */
const MAX_TIMER_MS = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => Date.now(),
  steadyNow: () => performance.now(),
  after(delayMs, task) {
    let timer: ReturnType<typeof setTimeout>;
    const arm = (leftMs: number): void => {
      timer =
        leftMs > MAX_TIMER_MS
          ? setTimeout(arm, MAX_TIMER_MS, leftMs - MAX_TIMER_MS)
          : setTimeout(task, Math.max(0, leftMs));
    };
    arm(delayMs);
    return () => clearTimeout(timer);
  },
};

export function every(clock: Clock, periodMs: number, task: () => void): Stop {
  const tick = (): void => {
    stop = clock.after(periodMs, tick);
    task();
  };
  let stop = clock.after(periodMs, tick);
  return () => stop();
}

/** Rejects with the signal's reason when it aborts. */
export function sleep(clock: Clock, delayMs: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => {
      stop();
      reject(signal?.reason);
    };
    const stop = clock.after(delayMs, () => {
      signal?.removeEventListener('abort', abort);
      resolve();
    });
    signal?.addEventListener('abort', abort, { once: true });
  });
}
