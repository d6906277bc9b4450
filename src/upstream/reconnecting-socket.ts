import type { Runtime } from '../config/runtime.ts';
import type { Stop } from '../domain/clock.ts';
import { SECOND_MS } from '../domain/time.ts';
import { backoffMs } from './backoff.ts';
import type { ReconnectingSocket, SocketProfile } from './socket.ts';
import { startSession } from './socket-session.ts';

const FIRST_BACKOFF_MS = 250;
const MAX_BACKOFF_MS = 30 * SECOND_MS;
/** Opening alone proves little: a vendor may accept every connection and drop it at once. */
const STABLE_AFTER_MS = 5 * SECOND_MS;

export function openSocket(runtime: Runtime, profile: SocketProfile): ReconnectingSocket {
  const { clock, logger } = runtime;
  const { source } = profile;
  let failures = 0;
  let stopSession: Stop;
  let stopTimer: Stop | undefined;

  function onOpen(): void {
    logger.debug({ source }, 'An upstream socket is open');
    stopTimer = clock.after(STABLE_AFTER_MS, () => {
      failures = 0;
    });
  }

  function onEnd(reason: string): void {
    const retryInMs = backoffMs(failures++, FIRST_BACKOFF_MS, MAX_BACKOFF_MS);
    logger.warn({ source, reason, retryInMs }, 'An upstream socket is down');
    stopTimer?.();
    // Set before the owner hears of it, so that an owner who closes in response stops the timer too.
    stopTimer = clock.after(retryInMs, connect);
    try {
      profile.onDown();
    } catch (error) {
      logger.error({ source, err: error }, 'A source failed to handle the loss of its socket');
    }
  }

  function connect(): void {
    stopSession = startSession(runtime, profile, { onOpen, onEnd });
  }

  connect();
  return {
    close() {
      stopSession();
      stopTimer?.();
    },
  };
}
