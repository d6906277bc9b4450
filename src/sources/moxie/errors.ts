import { z } from 'zod';
import { classifyBy, type ErrorMeaning, MEANINGS } from '../../upstream/error-table.ts';
import type { Reply } from '../../upstream/http.ts';
import { count, orUnknown, vendorText } from '../shared/wire.ts';

export const ONE_REQUEST = { requests: 1, 'monthly-requests': 1 } as const;

const Failure = z.object({ error: z.string(), retry_after_seconds: orUnknown(count) });

/** Undefined for a success, and for the error of a proxy or another service. */
function failureOf({ status, body }: Reply): z.output<typeof Failure> | undefined {
  return status < 400 ? undefined : Failure.safeParse(body).data;
}

const wordsOf = ({ body }: Reply): string | undefined => vendorText(body, 'detail', 'message', 'error');

/** It depends on the pair, the dates, the interval or the page size, so other requests may still succeed. */
const REFUSED: ErrorMeaning = {
  code: 'UPSTREAM_DENIED',
  scope: 'request',
  cause: 'refused the request',
  remedy: 'The operator must check MOXIE_TIER and MOXIE_PAIRS',
};

const classifyByTable = classifyBy({
  readCode(reply) {
    const code = failureOf(reply)?.error;
    // The older revision has one code for both limits.
    const words = wordsOf(reply) ?? '';
    const isMonthly = code === 'rate_limit_exceeded' && /month/i.test(words) && !/minute/i.test(words);
    return isMonthly ? 'monthly_quota_exceeded' : code;
  },
  readWaitSeconds: (reply) => (reply.headers['retry-after'] ? undefined : failureOf(reply)?.retry_after_seconds),
  codes: {
    validation_error: REFUSED,
    unauthorized: MEANINGS.badKey,
    rate_limit_exceeded: { ...MEANINGS.rateLimit, lasts: 60 },
    monthly_quota_exceeded: {
      ...MEANINGS.monthlyCap,
      cause: "says that this month's requests are used up",
      remedy: 'The operator needs a higher tier, or must wait for the first of the month',
    },
  },
  statuses: {
    400: REFUSED,
    403: REFUSED,
    429: MEANINGS.rateLimit,
    // Its collectors are behind, which says nothing of its other route.
    503: { ...MEANINGS.unavailable, scope: 'route', lasts: 60, cause: 'has no fresh data' },
  },
});

export function classify(reply: Reply): ErrorMeaning | undefined {
  const meaning = failureOf(reply) && classifyByTable(reply);
  return meaning && { ...meaning, detail: wordsOf(reply) };
}

/** The vendor's own 404 means that it has no data for those dates or pairs. */
export function answerIfNoData(reply: Reply): 'answer' | undefined {
  return reply.status === 404 && failureOf(reply) ? 'answer' : undefined;
}

/** A request for live rates has nothing else that could be invalid. */
export function isUnknownPair(reply: Reply): boolean {
  return reply.status === 400 && failureOf(reply)?.error === 'validation_error';
}
