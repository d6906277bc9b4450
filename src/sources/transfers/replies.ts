import { z } from 'zod';
import { classifyBy, type ErrorMeaning, MEANINGS } from '../../upstream/error-table.ts';
import type { Reply } from '../../upstream/http.ts';
import { decode, integer, vendorText } from '../shared/wire.ts';

const source = 'TRANSFERS';

const Envelope = z.looseObject({ code: integer, data: z.unknown().optional() });

/** The vendor's codes repeat HTTP's, and a failure may be told by either alone. */
const ERRORS: Readonly<Record<number, ErrorMeaning>> = {
  400: {
    code: 'BAD_USER_INPUT',
    scope: 'request',
    cause: 'rejected the request',
    remedy: 'Check the addresses and the filters',
  },
  401: MEANINGS.badKey,
  403: MEANINGS.badKey,
  429: MEANINGS.rateLimit,
  500: MEANINGS.unavailable,
  504: { ...MEANINGS.unavailable, cause: 'gave up on the request after 15 seconds' },
};

const classifyByTable = classifyBy({
  readCode({ body }) {
    const code = Envelope.safeParse(body).data?.code;
    return code === 0 || code === 1 ? undefined : code;
  },
  codes: ERRORS,
  statuses: ERRORS,
});

export function classify(reply: Reply): ErrorMeaning | undefined {
  const meaning = classifyByTable(reply);
  return meaning?.code === 'BAD_USER_INPUT'
    ? { ...meaning, detail: vendorText(reply.body, 'message', 'msg') }
    : meaning;
}

/** Success is code 0, except on the history route, where the vendor's example has 1. */
export function unwrap(body: unknown, successCodes: readonly number[] = [0]): z.output<typeof Envelope> {
  const code = integer.refine((value) => successCodes.includes(value), 'not a code of success');
  return decode(source, Envelope.extend({ code }), body);
}
