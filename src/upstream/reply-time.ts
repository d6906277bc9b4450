import { SECOND_MS } from '../domain/time.ts';
import type { Timestamp } from '../domain/vendor-clock.ts';
import type { Reply } from './http.ts';

/** How long a cache on the way had held the reply, at most. `Age` is rounded down to a second. */
export function cacheAgeMs({ headers }: Reply): number {
  const seconds = /^\d{1,9}$/.test(headers.age ?? '') ? Number(headers.age) : 0;
  return seconds > 0 ? (seconds + 1) * SECOND_MS : 0;
}

/** What a reply shows of its vendor's clock. `serverTimeMs` is the time in its body, if it has one. */
export function timestampOf(reply: Reply, serverTimeMs: number | undefined): Timestamp | undefined {
  // An error page often comes from something in between, which has a clock of its own.
  if (reply.status >= 400) return undefined;
  const [timeMs, grainMs] =
    serverTimeMs === undefined ? [Date.parse(reply.headers.date ?? ''), SECOND_MS] : [serverTimeMs, 1];
  // Some caches keep the origin's `Date` and others write their own, so the present lies anywhere within the age.
  return Number.isFinite(timeMs) ? { timeMs, grainMs: grainMs + cacheAgeMs(reply) } : undefined;
}
