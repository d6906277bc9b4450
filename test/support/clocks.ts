import { setImmediate } from 'node:timers/promises';
import { type Clock, systemClock } from '../../src/domain/clock.ts';

/** A clock that stands still until a test moves it. */
export function manualClock(start: number | string = '2026-03-10T12:00:30Z') {
  let nowMs = new Date(start).getTime();
  const timers = new Set<{ dueMs: number; task: () => void }>();

  const clock: Clock = {
    now: () => nowMs,
    after(delayMs, task) {
      const timer = { dueMs: nowMs + Math.max(0, delayMs), task };
      timers.add(timer);
      return () => void timers.delete(timer);
    },
  };

  function earliest(untilMs: number) {
    let found: { dueMs: number; task: () => void } | undefined;
    for (const timer of timers) if (timer.dueMs <= untilMs && (!found || timer.dueMs < found.dueMs)) found = timer;
    return found;
  }

  return {
    ...clock,
    pendingTimers: () => timers.size,
    /** Runs each timer that falls due, in order, and lets promises settle between them. */
    async advance(ms: number) {
      const untilMs = nowMs + ms;
      await setImmediate();
      for (let timer = earliest(untilMs); timer; timer = earliest(untilMs)) {
        timers.delete(timer);
        nowMs = Math.max(nowMs, timer.dueMs);
        timer.task();
        await setImmediate();
      }
      nowMs = untilMs;
    },
  };
}

/** Runs at the real pace from a chosen moment, and can jump ahead without firing timers early. */
export function shiftedClock(start: number | string = '2026-03-10T12:00:30Z') {
  let offsetMs = new Date(start).getTime() - Date.now();
  return {
    now: () => Date.now() + offsetMs,
    after: systemClock.after,
    jump(ms: number) {
      offsetMs += ms;
    },
  };
}

/** Tells a fixed time until a test jumps it, while timers, and so retries and time-outs, run in real time. */
export function frozenClock(start: number | string = '2026-03-10T12:00:30Z') {
  let nowMs = new Date(start).getTime();
  return {
    now: () => nowMs,
    after: systemClock.after,
    jump(ms: number) {
      nowMs += ms;
    },
  };
}
