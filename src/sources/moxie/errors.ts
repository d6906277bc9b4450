import { z } from 'zod';
import type { Clock } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { Reply, Usage } from '../../upstream/http.ts';
import { count, headerCount, orUnknown, vendorText } from '../shared/wire.ts';

const source = 'MOXIE';

const Failure = z.object({ error: z.string(), retry_after_seconds: orUnknown(count) });

/** Whether the body is one of the vendor's errors, and not a proxy's or another service's. */
export function isVendorError(body: unknown): boolean {
  return Failure.safeParse(body).success;
}

export function classify({ status, headers, body }: Reply): GatewayError | undefined {
  const failure = Failure.safeParse(body).data;
  if (status < 400 || !failure) return undefined;
  const reason = vendorText(body, 'detail', 'message', 'error');
  const denied = (message: string): GatewayError => new GatewayError('UPSTREAM_DENIED', message, { source });

  if (failure.error === 'monthly_quota_exceeded') {
    return denied("The operator's MoxieMetrx quota is used up until the first of next month.");
  }
  switch (status) {
    case 400:
    case 403:
      return denied(`MoxieMetrx refused the request (${reason}). The operator must check MOXIE_TIER and MOXIE_PAIRS.`);
    case 401:
      return denied('MoxieMetrx refused the key. The operator must check MOXIE_API_KEY.');
    case 429:
      return new GatewayError('UPSTREAM_RATE_LIMITED', "MoxieMetrx's rate limit is reached. Try again shortly.", {
        source,
        retryAfterSeconds: headerCount(headers['retry-after']) ?? failure.retry_after_seconds,
      });
    case 503:
      return new GatewayError('UPSTREAM_UNAVAILABLE', `MoxieMetrx has no fresh data (${reason}).`, {
        source,
        retryAfterSeconds: 60,
      });
    default:
      return undefined;
  }
}

export function readUsage({ headers }: Reply, clock: Clock): Usage[] {
  const remaining = headerCount(headers['x-ratelimit-remaining']);
  const resetSeconds = headerCount(headers['x-ratelimit-reset']);
  if (remaining === undefined) return [];
  const resetsInMs = resetSeconds === undefined ? undefined : Math.max(0, resetSeconds * SECOND_MS - clock.now());
  return [{ budget: 'requests', remaining, limit: headerCount(headers['x-ratelimit-limit']), resetsInMs }];
}

export const ONE_REQUEST = { requests: 1, 'monthly-requests': 1 } as const;
