import { z } from 'zod';
import { GatewayError } from '../../domain/errors.ts';
import type { Reply } from '../../upstream/http.ts';
import { vendorText } from '../shared/wire.ts';

export const SOURCE = 'LP_INTELLIGENCE';

const Validation = z.object({ detail: z.array(z.unknown()) });

export function isRejection({ status }: Reply): boolean {
  return status === 400 || status === 422;
}

export function classify({ status }: Reply): GatewayError | undefined {
  const details = { source: SOURCE } as const;
  switch (status) {
    case 401: {
      const message = 'LP Intelligence refused the key. The operator must check LP_INTELLIGENCE_API_KEY.';
      return new GatewayError('UPSTREAM_DENIED', message, details);
    }
    case 403: {
      const message = "The operator's LP Intelligence key is not enabled for this. The vendor has to grant access.";
      return new GatewayError('UPSTREAM_DENIED', message, details);
    }
    case 404: {
      const message =
        'LP Intelligence has no such route. The operator must check LP_INTELLIGENCE_BASE_URL and LP_INTELLIGENCE_ROUTES.';
      return new GatewayError('UPSTREAM_BAD_RESPONSE', message, details);
    }
    default:
      return undefined;
  }
}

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
