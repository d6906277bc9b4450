import type { Clock, Stop } from '../../domain/clock.ts';
import { SECOND_MS } from '../../domain/time.ts';

/** With the time that the read after it may take, these fit the 30 seconds within which an outage is told. */
const PING_PERIOD_MS = 15 * SECOND_MS;
const PING_OVERDUE_MS = 4 * SECOND_MS;

interface PingWatch {
  /** Whether the vendor answers. It may reject. */
  ping(): Promise<boolean>;
  isWanted(): boolean;
  /** The vendor has stopped answering, or has begun again. */
  onChange(): void;
}

/** Watches a vendor between polls that are too dear to be frequent. A ping is only a hint that a read is due. */
export function watchPings(clock: Clock, { ping, isWanted, onChange }: PingWatch): Stop {
  let answers = true;
  let stopped = false;
  let stopWaiting: Stop | undefined;
  let stopTimer = clock.after(PING_PERIOD_MS, tick);

  function note(hasAnswered: boolean): void {
    if (stopped || hasAnswered === answers) return;
    answers = hasAnswered;
    onChange();
  }

  async function tick(): Promise<void> {
    stopTimer = clock.after(PING_PERIOD_MS, tick);
    if (!isWanted()) return;
    const stopOwnWait = clock.after(PING_OVERDUE_MS, () => note(false));
    stopWaiting = stopOwnWait;
    const hasAnswered = await ping().catch(() => false);
    stopOwnWait();
    // A later ping may have overtaken it.
    if (stopWaiting === stopOwnWait) note(hasAnswered);
  }

  return () => {
    stopped = true;
    stopTimer();
    stopWaiting?.();
  };
}
