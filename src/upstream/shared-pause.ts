import { z } from 'zod';
import type { Clock } from '../domain/clock.ts';
import { GatewayError } from '../domain/errors.ts';
import { MINUTE_MS } from '../domain/time.ts';
import type { SharedCache } from '../store/store.ts';
import { type CircuitBreaker, MAX_SILENT_PAUSE_MS } from './circuit-breaker.ts';
import { type HttpProfile, storeName } from './http.ts';
import { parseJson } from './json.ts';

/** A vendor pauses a key or an address, not a process, and may lengthen a ban for every request sent into it. */
export interface SharedPause {
  /** Pauses the source here, and on the other replicas if the pause is a long one. */
  start(error: GatewayError, forMs: number): void;
  /** Takes on a pause that another replica has met. */
  adopt(): Promise<void>;
}

/** Redis outlives a restart, and must not keep a source paused for days after the operator has mended the cause. */
const MAX_SHARED_MS = 10 * MINUTE_MS;

const NOTICE = z.object({
  code: z.enum(['UPSTREAM_RATE_LIMITED', 'UPSTREAM_DENIED', 'UPSTREAM_UNAVAILABLE']),
  message: z.string(),
  retryable: z.boolean(),
  untilMs: z.number(),
});

export function createSharedPause(
  clock: Clock,
  cache: SharedCache | undefined,
  profile: HttpProfile,
  breaker: CircuitBreaker,
): SharedPause {
  /** The version is that of `NOTICE`. */
  const key = `pause:v1:${storeName(profile)}`;

  return {
    start(error, forMs) {
      const isNews = forMs > Math.max(MAX_SILENT_PAUSE_MS, breaker.pauseLeftMs());
      breaker.pause(error, forMs);
      if (!isNews) return;
      const { code, message, retryable } = error;
      const sharedMs = Math.min(forMs, MAX_SHARED_MS);
      void cache?.write(key, JSON.stringify({ code, message, retryable, untilMs: clock.now() + sharedMs }), sharedMs);
    },
    async adopt() {
      const [text] = (await cache?.read([key])) ?? [];
      const notice = text ? NOTICE.safeParse(parseJson(text)).data : undefined;
      if (!notice) return;
      const { code, message, retryable, untilMs } = notice;
      breaker.pause(new GatewayError(code, message, { source: profile.source, retryable }), untilMs - clock.now());
    },
  };
}
