import { LRUCache } from 'lru-cache';
import { type Clock, sleep } from '../domain/clock.ts';
import type { GatewayError } from '../domain/errors.ts';
import { MAX_SILENT_PAUSE_MS } from './circuit-breaker.ts';
import { withRetryAfter } from './errors.ts';

/** The routes that a vendor refuses for now, while it serves its others. */
export interface RoutePauses {
  start(route: string, error: GatewayError, forMs: number): void;
  /** Waits out a short pause. During a long one, rejects with the vendor's refusal. */
  pass(route: string, signal: AbortSignal): Promise<void>;
}

const MAX_ROUTES = 1000;

export function createRoutePauses(clock: Clock): RoutePauses {
  const pauses = new LRUCache<string, { error: GatewayError; fromMs: number; forMs: number }>({ max: MAX_ROUTES });
  return {
    start: (route, error, forMs) => void pauses.set(route, { error, fromMs: clock.now(), forMs }),
    async pass(route, signal) {
      const pause = pauses.get(route);
      if (!pause) return;
      const leftMs = pause.fromMs + pause.forMs - clock.now();
      // More than it began with means that the clock was set back.
      if (leftMs <= 0 || leftMs > pause.forMs) return void pauses.delete(route);
      if (leftMs > MAX_SILENT_PAUSE_MS) throw withRetryAfter(pause.error, leftMs);
      await sleep(clock, leftMs, signal);
    },
  };
}
