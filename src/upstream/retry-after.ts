import type { GatewayError } from '../domain/errors.ts';
import { DAY_MS, MINUTE_MS, SECOND_MS } from '../domain/time.ts';
import type { Reply } from './http.ts';

/** The longest ban that a vendor documents. A larger figure is a mistake, such as a Unix time. */
const MAX_PAUSE_MS = 3 * DAY_MS;
const LEAST_BAN_MS = 2 * MINUTE_MS;

/** How long the whole source should be left alone after this error, if at all. */
export function pauseAfter(error: GatewayError, reply: Reply, nowMs: number): number | undefined {
  const banned = reply.status === 418;
  const stated = error.retryAfterSeconds === undefined ? undefined : error.retryAfterSeconds * SECOND_MS;
  const askedMs = stated ?? (error.retryable || banned ? readRetryAfter(reply, nowMs) : undefined);
  if (askedMs !== undefined && askedMs > MAX_PAUSE_MS) return banned ? LEAST_BAN_MS : MINUTE_MS;
  if (askedMs !== undefined && askedMs > 0) return askedMs;
  if (banned) return LEAST_BAN_MS;
  // Some vendors say `Retry-After: 0` while they go on refusing.
  return error.code === 'UPSTREAM_RATE_LIMITED' ? SECOND_MS : undefined;
}

function readRetryAfter({ headers }: Reply, nowMs: number): number | undefined {
  const text = headers['retry-after']?.trim() ?? '';
  if (/^\d+(?:\.\d+)?$/.test(text)) return Number(text) * SECOND_MS;
  // A date is measured against the vendor's own clock where it shows it.
  const waitMs = Date.parse(text) - (Date.parse(headers.date ?? '') || nowMs);
  return Number.isNaN(waitMs) ? undefined : waitMs;
}
