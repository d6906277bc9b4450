import type { Clock, Stop } from '../../domain/clock.ts';

export interface Alarm {
  /** Call it whenever the due time may have moved. The alarm rings once, and then waits for the next call. */
  update(): void;
  readonly stop: Stop;
}

/** A timer for a deadline that mostly moves away. It is not set again for each move, but looks when it fires. */
export function createAlarm(clock: Clock, dueAtMs: () => number, ring: () => void): Alarm {
  let armed: { atMs: number; stop: Stop } | undefined;

  function stop(): void {
    armed?.stop();
    armed = undefined;
  }

  function update(): void {
    const atMs = dueAtMs();
    const delayMs = atMs - clock.now();
    // An overdue alarm is set again, because timers do not follow a clock that jumps.
    if (armed && armed.atMs <= atMs && delayMs > 0) return;
    stop();
    const fire = (): void => {
      armed = undefined;
      if (dueAtMs() > Math.max(atMs, clock.now())) update();
      else ring();
    };
    armed = { atMs, stop: clock.after(Math.max(0, delayMs), fire) };
  }

  return { update, stop };
}
