import type { ErrorCode, GatewayError } from '../domain/errors.ts';
import { DAY_MS, MINUTE_MS, SECOND_MS } from '../domain/time.ts';
import { MAX_SILENT_PAUSE_MS, type Outcome } from './circuit-breaker.ts';
import type { ErrorMeaning } from './error-table.ts';
import { withRetryAfter } from './errors.ts';
import type { Reply } from './http.ts';

/** An attempt that gave no answer, and what follows from it. */
export interface Failure {
  readonly error: GatewayError;
  readonly outcome: Outcome;
  readonly worthRepeating: boolean;
  readonly pause?: { readonly scope: 'route' | 'source'; readonly forMs: number };
}

export type Extent = Pick<ErrorMeaning, 'scope' | 'lasts' | 'waitSeconds'>;

/** A quota can be topped up, or turn with a billing cycle of its own. Only a request finds out. */
export const RECHECK_QUOTA_MS = 10 * MINUTE_MS;
const RECHECK_ROUTE_MS = MINUTE_MS;
/** The longest ban that a vendor documents. A larger figure is a mistake, such as a Unix time. */
const MAX_PAUSE_MS = 3 * DAY_MS;
const CALLERS_FAULTS: readonly ErrorCode[] = ['BAD_USER_INPUT', 'UNKNOWN_MARKET', 'LIMIT_EXCEEDED'];

export function failureOf(error: GatewayError, extent: Extent, reply: Reply, nowMs: number): Failure {
  const outcome = outcomeOf(error, extent);
  const forMs = pauseMs(error, extent, reply, nowMs);
  const worthRepeating = error.retryable && outcome !== 'locked-out' && (forMs ?? 0) <= MAX_SILENT_PAUSE_MS;
  if (forMs === undefined) return { error, outcome, worthRepeating };
  const pause = { scope: extent.scope === 'route' ? 'route' : 'source', forMs } as const;
  return { error: withRetryAfter(error, forMs), outcome, worthRepeating, pause };
}

/** For an error that an adapter has made itself, and so comes without a meaning. */
export function extentOf({ code, retryAfterSeconds }: GatewayError, { status }: Reply): Extent {
  if (code === 'UPSTREAM_DENIED' && (retryAfterSeconds !== undefined || [401, 402, 451].includes(status))) {
    return { scope: 'source', lasts: 'for-good', waitSeconds: retryAfterSeconds };
  }
  const isLimit = code === 'UPSTREAM_RATE_LIMITED';
  if (!isLimit && retryAfterSeconds === undefined) return { scope: 'request' };
  return { scope: 'source', lasts: 1, waitSeconds: retryAfterSeconds };
}

function outcomeOf({ code, retryable }: GatewayError, { scope, lasts }: Extent): Outcome {
  if (CALLERS_FAULTS.includes(code)) return 'answered';
  if (typeof lasts === 'string') return scope === 'source' ? 'locked-out' : 'answered';
  return code === 'UPSTREAM_UNAVAILABLE' && retryable && scope !== 'route' ? 'failed' : 'rejected';
}

function pauseMs(error: GatewayError, extent: Extent, reply: Reply, nowMs: number): number | undefined {
  const { scope, lasts, waitSeconds } = extent;
  if (scope === 'request' && error.code !== 'UPSTREAM_UNAVAILABLE') return undefined;
  if (lasts === 'month') return RECHECK_QUOTA_MS;
  if (lasts === 'for-good' && scope === 'route') return RECHECK_ROUTE_MS;
  const usualMs = typeof lasts === 'number' ? lasts * SECOND_MS : undefined;
  const headerMs = error.retryable ? readRetryAfter(reply, nowMs) : undefined;
  const statedMs = waitSeconds === undefined ? headerMs : waitSeconds * SECOND_MS;
  // Some vendors say `Retry-After: 0` while they go on refusing.
  if (statedMs === undefined || statedMs <= 0) return usualMs;
  return statedMs > MAX_PAUSE_MS ? Math.max(MINUTE_MS, usualMs ?? 0) : statedMs;
}

function readRetryAfter({ headers }: Reply, nowMs: number): number | undefined {
  const text = headers['retry-after']?.trim() ?? '';
  if (/^\d+(?:\.\d+)?$/.test(text)) return Number(text) * SECOND_MS;
  // A date is measured against the vendor's own clock where it shows it.
  const waitMs = Date.parse(text) - (Date.parse(headers.date ?? '') || nowMs);
  return Number.isNaN(waitMs) ? undefined : waitMs;
}
