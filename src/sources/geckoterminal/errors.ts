import { z } from 'zod';
import { classifyBy, type ErrorMeaning, MEANINGS } from '../../upstream/error-table.ts';
import type { Classification, Reply } from '../../upstream/http.ts';
import * as wire from '../shared/wire.ts';

export const SOURCE = 'GECKOTERMINAL';

/** `Retry-After` has been seen as 0 while the limit still held. */
const LEAST_PAUSE_SECONDS = 15;

/** The code has been seen both inside `status` and beside it. */
const CODE = z.union([
  z.object({ status: z.object({ error_code: wire.integer }) }).transform(({ status }) => status.error_code),
  z.object({ error_code: wire.integer }).transform(({ error_code }) => error_code),
]);
const TITLED = z.object({ errors: z.tuple([z.object({ title: wire.orUnknown(wire.label) })], z.unknown()) });

const NOT_IN_PLAN = 10005;
const PAST_HISTORY = 10012;

const RATE_LIMIT: ErrorMeaning = {
  ...MEANINGS.rateLimit,
  lasts: LEAST_PAUSE_SECONDS,
  remedy: 'Try again later, or lower <SOURCE>_REQUESTS_PER_MINUTE',
};

function wrongHost(plan: string): ErrorMeaning {
  return { ...MEANINGS.badKey, cause: `says that the key is a ${plan} one`, remedy: `Set <SOURCE>_PLAN=${plan}` };
}

function codeOf({ body, text }: Reply): number | undefined {
  // The firewall in front of the API answers in plain text.
  if (text !== undefined) return /\berror code: 1020\b/i.test(text) ? 1020 : undefined;
  return CODE.safeParse(body).data;
}

const classifyByCode = classifyBy({
  readCode: codeOf,
  codes: {
    // Also comes under HTTP 200.
    429: RATE_LIMIT,
    1020: { ...MEANINGS.ban, cause: "has blocked the gateway's address at its firewall" },
    10002: MEANINGS.badKey,
    [NOT_IN_PLAN]: MEANINGS.notInPlan,
    // Comes under HTTP 429, like the rate limit.
    10006: MEANINGS.monthlyCap,
    10010: wrongHost('paid'),
    10011: wrongHost('demo'),
    [PAST_HISTORY]: { ...MEANINGS.notInPlan, scope: 'request', lasts: undefined },
  },
  statuses: { 429: RATE_LIMIT },
});

/** A 404 in any other shape is not the API's, and so says nothing about a pool or token. */
export function isUnknown({ status, body }: Reply): boolean {
  return status === 404 && TITLED.safeParse(body).success;
}

/** A 401 in this shape is no bad key: it marks the end of the history or the pages that the plan may read. */
export function isPastPlan(reply: Reply): boolean {
  return reply.status === 401 && (TITLED.safeParse(reply.body).success || codeOf(reply) === PAST_HISTORY);
}

export function isNotInPlan(reply: Reply): boolean {
  return reply.status >= 400 && codeOf(reply) === NOT_IN_PLAN;
}

export function unknownIsAnswer(reply: Reply): 'answer' | undefined {
  return isUnknown(reply) ? 'answer' : undefined;
}

/** For a route that a plan has in part, such as candles without seconds. Its other requests go on. */
export function partlyInPlan(reply: Reply): ErrorMeaning | undefined {
  return isNotInPlan(reply) ? { ...MEANINGS.notInPlan, scope: 'request', lasts: undefined } : undefined;
}

export function classify(reply: Reply): Classification {
  const meaning = classifyByCode(reply);
  if (meaning?.lasts === LEAST_PAUSE_SECONDS) {
    return {
      ...meaning,
      waitSeconds: Math.max(wire.headerCount(reply.headers['retry-after']) ?? 0, LEAST_PAUSE_SECONDS),
    };
  }
  if (meaning || reply.status !== 400) return meaning;
  return { ...MEANINGS.rejected, detail: TITLED.safeParse(reply.body).data?.errors[0].title };
}
