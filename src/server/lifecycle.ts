import { type Clock, sleep } from '../domain/clock.ts';
import { GatewayError } from '../domain/errors.ts';
import type { Limits } from './guards/limits.ts';

/** Knows what is still being served, so that the gateway can stop without cutting it short. */
export interface Lifecycle {
  isReady(): boolean;
  /** Throws once the gateway takes no new work. */
  requireServing(): void;
  /** A response or a socket keeps the gateway busy from one to the other. */
  begin(): void;
  end(): void;
  /** Fails readiness, then refuses new work and calls `onRefusing`, then waits until idle or out of grace. */
  drain(onRefusing: () => void): Promise<void>;
}

export function createLifecycle(clock: Clock, limits: Limits): Lifecycle {
  let state: 'ready' | 'unready' | 'refusing' = 'ready';
  let busyCount = 0;
  let onIdle: (() => void) | undefined;

  return {
    isReady: () => state === 'ready',
    requireServing() {
      if (state === 'refusing') throw shuttingDown();
    },
    begin: () => void busyCount++,
    end() {
      if (--busyCount === 0) onIdle?.();
    },
    async drain(onRefusing) {
      state = 'unready';
      if (limits.shutdownDelayMs > 0) await sleep(clock, limits.shutdownDelayMs);
      state = 'refusing';
      onRefusing();
      if (busyCount === 0) return;
      await new Promise<void>((resolve) => {
        const stopTimer = clock.after(limits.shutdownGraceMs, resolve);
        onIdle = () => {
          stopTimer();
          resolve();
        };
      });
    },
  };
}

export function shuttingDown(): GatewayError {
  const details = { retryable: true, retryAfterSeconds: 1 };
  return new GatewayError('INTERNAL_SERVER_ERROR', 'This gateway process is shutting down. Try again.', details);
}
