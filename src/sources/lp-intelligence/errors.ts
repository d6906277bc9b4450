import { z } from 'zod';
import { GatewayError } from '../../domain/errors.ts';
import { classifyBy, type ErrorMeaning, MEANINGS } from '../../upstream/error-table.ts';
import type { Reply } from '../../upstream/http.ts';
import { vendorText } from '../shared/wire.ts';

export const SOURCE = 'LP_INTELLIGENCE';

const Validation = z.object({ detail: z.array(z.unknown()) });

export function isRejection({ status }: Reply): boolean {
  return status === 400 || status === 422;
}

const NOT_ENABLED: ErrorMeaning = {
  ...MEANINGS.notInPlan,
  cause: "has not enabled this for the operator's key",
  remedy: 'The vendor has to grant access',
};

/** The vendor's documented errors. Its 400 and 422 depend on the request, and are read by `rejection`. */
export const classify = classifyBy({
  readCode: ({ status, body }) => (status >= 400 ? vendorText(body, 'error') : undefined),
  codes: {
    invalid_api_key: MEANINGS.badKey,
    access_denied: NOT_ENABLED,
    rate_limit_exceeded: MEANINGS.rateLimit,
  },
  statuses: {
    401: MEANINGS.badKey,
    404: {
      ...MEANINGS.rejected,
      cause: 'has no such route',
      remedy: 'The operator must check <SOURCE>_BASE_URL and <SOURCE>_ROUTES',
    },
    429: MEANINGS.rateLimit,
    500: MEANINGS.unavailable,
  },
});

/** The gateway checks every other parameter itself, so a rejected request with a cursor is put down to the cursor. */
export function rejection({ body }: Reply, hadCursor: boolean): GatewayError {
  if (hadCursor) {
    const message = 'LP Intelligence no longer accepts this cursor. Start again without it.';
    return new GatewayError('BAD_USER_INPUT', message, { source: SOURCE });
  }
  const said = vendorText(Validation.safeParse(body).data?.detail[0], 'msg') ?? vendorText(body, 'detail', 'message');
  const message = `LP Intelligence rejected the gateway's request (${said ?? 'no reason given'}).`;
  return new GatewayError('UPSTREAM_BAD_RESPONSE', message, { source: SOURCE });
}
