import { z } from 'zod';
import { GatewayError } from '../../domain/errors.ts';
import type { Reply, Usage } from '../../upstream/http.ts';
import { count, headerCount, orUnknown, vendorText } from '../shared/wire.ts';

const source = 'KWERY';

const Failure = z
  .object({ detail: z.unknown().optional(), retry_after: orUnknown(count) })
  .catch({ retry_after: undefined });

export function classify({ status, headers, body }: Reply): GatewayError | undefined {
  if (status < 400) return undefined;
  const { detail, retry_after } = Failure.parse(body);
  const said = vendorText(detail, 'message') ?? vendorText(body, 'detail', 'message');
  const reason = said ? ` (${said})` : '';
  const denied = (message: string): GatewayError => new GatewayError('UPSTREAM_DENIED', message, { source });

  switch (status) {
    case 400:
      return new GatewayError('UPSTREAM_BAD_RESPONSE', `Kwery rejected the gateway's request${reason}.`, { source });
    case 401:
      return denied(`Kwery refused the key${reason}. The operator must check KWERY_API_KEY.`);
    case 402:
      return denied("The operator's Kwery credits are used up until the next billing cycle.");
    case 403:
      return denied(`The operator's Kwery plan or account does not allow this${reason}.`);
    case 429:
      return new GatewayError('UPSTREAM_RATE_LIMITED', "Kwery's rate limit is reached. Try again shortly.", {
        source,
        retryAfterSeconds: headerCount(headers['retry-after']) ?? retry_after,
      });
    case 501:
      return new GatewayError('UPSTREAM_UNAVAILABLE', 'Kwery no longer serves this route.', {
        source,
        retryable: false,
      });
    default:
      return undefined;
  }
}

/** The rate headers do not say which of the plan's windows they count, so only the credits are followed. */
export function readUsage({ headers }: Reply): Usage[] {
  const remaining = headerCount(headers['x-credits-remaining']);
  return remaining === undefined ? [] : [{ budget: 'credits', remaining }];
}
