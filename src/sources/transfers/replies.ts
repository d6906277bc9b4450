import { z } from 'zod';
import { badInput, GatewayError } from '../../domain/errors.ts';
import type { Reply } from '../../upstream/http.ts';
import { decode, integer, vendorText } from '../shared/wire.ts';

const source = 'TRANSFERS';

const Envelope = z.looseObject({ code: integer, data: z.unknown().optional() });

export function classify({ status, body }: Reply): GatewayError | undefined {
  // A failure may also be told by the code alone.
  const code = status === 200 ? Envelope.safeParse(body).data?.code : status;
  if (code === 401 || code === 403) {
    const message = 'The transfer monitor refused the key. The operator must check TRANSFERS_API_KEY.';
    return new GatewayError('UPSTREAM_DENIED', message, { source });
  }
  if (code === 400) {
    return badInput(
      `The transfer monitor rejected the request (${vendorText(body, 'message', 'msg') ?? 'no reason given'}).`,
    );
  }
  if (code === 500 || code === 504) {
    return new GatewayError('UPSTREAM_UNAVAILABLE', 'The transfer monitor failed. Try again shortly.', { source });
  }
  return undefined;
}

/** Success is code 0, except on the history route, where the vendor's example has 1. */
export function unwrap(body: unknown, successCodes: readonly number[] = [0]): z.output<typeof Envelope> {
  const code = integer.refine((value) => successCodes.includes(value), 'not a code of success');
  return decode(source, Envelope.extend({ code }), body);
}
