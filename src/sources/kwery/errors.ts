import { z } from 'zod';
import { classifyBy, type ErrorMeaning, MEANINGS } from '../../upstream/error-table.ts';
import type { Reply } from '../../upstream/http.ts';
import { count, orUnknown, vendorText } from '../shared/wire.ts';

const PLAN_REQUIRED = 'plan_required';

const NOT_ALLOWED: ErrorMeaning = {
  ...MEANINGS.notInPlan,
  remedy: "The operator needs a larger plan, or must add the route to the key's endpoint scopes",
};

const Fields = z.object({
  error: orUnknown(z.string()),
  message: z.unknown().optional(),
  retry_after: orUnknown(count),
});
const Nested = z.object({ detail: Fields });

/** The vendor's pages show the fields both bare and inside `detail`. */
function failureOf({ status, body }: Reply): z.output<typeof Fields> | undefined {
  return status < 400 ? undefined : (Nested.safeParse(body).data?.detail ?? Fields.safeParse(body).data);
}

const classifyByTable = classifyBy({
  readCode: (reply) => failureOf(reply)?.error,
  readWaitSeconds: (reply) => (reply.headers['retry-after'] ? undefined : failureOf(reply)?.retry_after),
  codes: {
    invalid_param: MEANINGS.rejected,
    invalid_parameter: MEANINGS.rejected,
    invalid_api_key: {
      ...MEANINGS.badKey,
      remedy: "The operator must check KWERY_API_KEY, and that its IP allowlist has the gateway's address",
    },
    api_key_revoked: {
      ...MEANINGS.badKey,
      cause: 'says that the key is revoked or has expired',
      remedy: 'The operator must put a new one in KWERY_API_KEY',
    },
    api_key_paused: {
      ...MEANINGS.badKey,
      cause: 'has paused the key',
      remedy: 'The operator must pay the open invoice',
    },
    account_suspended: {
      ...MEANINGS.badKey,
      cause: 'has suspended the account',
      remedy: 'The operator must ask it why',
    },
    credits_exhausted: MEANINGS.monthlyCap,
    [PLAN_REQUIRED]: NOT_ALLOWED,
    rate_limit_exceeded: MEANINGS.rateLimit,
    internal_error: MEANINGS.unavailable,
  },
  statuses: {
    402: MEANINGS.monthlyCap,
    429: MEANINGS.rateLimit,
    501: {
      ...MEANINGS.unavailable,
      scope: 'route',
      lasts: 'for-good',
      cause: 'no longer serves this route',
      remedy: 'The operator should ask the vendor whether it still sells candles',
    },
  },
});

export function classify(reply: Reply): ErrorMeaning | undefined {
  const meaning = classifyByTable(reply);
  const said = vendorText(failureOf(reply), 'message') ?? vendorText(reply.body, 'detail');
  return meaning && { ...meaning, detail: said ?? meaning.detail };
}

/** On a route that every plan has, this means that the key is restricted to other routes. */
export function isOutOfScope(reply: Reply): boolean {
  return failureOf(reply)?.error === PLAN_REQUIRED;
}

/** For a route that candles can do without. */
export function answerIfOutOfScope(reply: Reply): 'answer' | undefined {
  return isOutOfScope(reply) ? 'answer' : undefined;
}
