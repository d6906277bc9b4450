import { parseIsoTime, SECOND_MS } from '../../domain/time.ts';
import type { VendorClock } from '../../domain/vendor-clock.ts';
import type { Reply, Usage } from '../../upstream/http.ts';
import { headerCount } from './wire.ts';

/** No window lasts this many seconds, so a larger figure is a Unix time. */
const LEAST_UNIX_SECONDS = 1e9;

/** The usual `X-RateLimit-*` or `RateLimit-*` headers. The reset may be a wait, a Unix time or an ISO time. */
export function readRateHeaders({ headers }: Reply, clock: VendorClock): Omit<Usage, 'budget'> | undefined {
  const header = (name: string): string | undefined => headers[`x-ratelimit-${name}`] ?? headers[`ratelimit-${name}`];
  const remaining = headerCount(header('remaining'));
  if (remaining === undefined) return undefined;
  return { remaining, limit: headerCount(header('limit')), resetsInMs: waitUntil(header('reset') ?? '', clock) };
}

function waitUntil(reset: string, clock: VendorClock): number | undefined {
  const seconds = headerCount(reset);
  if (seconds !== undefined && seconds < LEAST_UNIX_SECONDS) return seconds * SECOND_MS;
  const resetMs = seconds === undefined ? parseIsoTime(reset) : seconds * SECOND_MS;
  return resetMs === null ? undefined : Math.max(0, resetMs - clock.now());
}
