import { z } from 'zod';
import { SECOND_MS } from '../../domain/time.ts';
import { classifyBy, type ErrorMeaning, MEANINGS } from '../../upstream/error-table.ts';
import type { Reply, Usage } from '../../upstream/http.ts';
import { count, headerCount, label, orUnknown } from '../shared/wire.ts';

export const SOURCE = 'HYDRIC';
export const BUDGET = 'requests';

// Only these parts of `metadata` are read. Another one, `receivedKey`, shows both ends of the operator's key.
const Metadata = z.object({
  details: orUnknown(label),
  property: orUnknown(label),
  retryAfterSeconds: orUnknown(count),
  supportedIds: orUnknown(z.array(label).max(50)),
});

const Failure = z.object({
  error: z.object({ code: z.string(), message: orUnknown(label), metadata: orUnknown(Metadata) }),
});

export function errorCodeOf({ body }: Reply): string | undefined {
  return Failure.safeParse(body).data?.error.code;
}

function badKey(cause: string): ErrorMeaning {
  return { ...MEANINGS.badKey, cause };
}

function badArgument(remedy: string): ErrorMeaning {
  return { code: 'BAD_USER_INPUT', scope: 'request', cause: 'rejected an argument', remedy };
}

/** The vendor counts requests for each route apart. */
const RATE_LIMIT: ErrorMeaning = { ...MEANINGS.rateLimit, scope: 'route' };
const WRONG_CHAIN = badArgument('Choose another chain');
const NO_ROUTE: ErrorMeaning = {
  ...MEANINGS.rejected,
  cause: 'has no such route',
  remedy: 'The operator must check <SOURCE>_BASE_URL',
};

const classifyByCode = classifyBy({
  readCode: errorCodeOf,
  codes: {
    API_KEY_MISSING: MEANINGS.badKey,
    API_KEY_INVALID: MEANINGS.badKey,
    API_KEY_NOT_FOUND: badKey('does not know the key'),
    API_KEY_EXPIRED: badKey('says that the key has expired'),
    API_KEY_DISABLED: badKey('has disabled the key'),
    RATE_LIMIT_EXCEEDED: RATE_LIMIT,
    INVALID_PAGINATION_CURSOR: badArgument('Start again without it'),
    INVALID_BASKET_ID: badArgument('Use a slug from the `baskets` query'),
    INVALID_PROTOCOL_ID: badArgument('Use a slug from the `protocols` query'),
    INVALID_POOL_ADDRESS: badArgument('Check the address'),
    INVALID_BLOCKCHAIN_ADDRESS: badArgument('Check the address and its chain'),
    UNSUPPORTED_CHAIN_ID: WRONG_CHAIN,
    VALIDATION_ERROR: MEANINGS.rejected,
    ROUTE_NOT_FOUND: NO_ROUTE,
    // Also the answer when its indexer is down.
    UNKNOWN_ERROR: MEANINGS.unavailable,
  },
  statuses: { 401: MEANINGS.badKey, 403: MEANINGS.badKey, 404: NO_ROUTE },
  readWaitSeconds: ({ headers, body }) =>
    headerCount(headers['retry-after']) ?? Failure.safeParse(body).data?.error.metadata?.retryAfterSeconds,
});

export function classify(reply: Reply): ErrorMeaning | undefined {
  const meaning = classifyByCode(reply);
  if (!meaning) return undefined;
  const { code, message, metadata } = Failure.safeParse(reply.body).data?.error ?? {};
  if (code === 'API_KEY_INVALID' && metadata?.details !== undefined) {
    return { ...MEANINGS.unavailable, cause: 'could not check the key just now' };
  }
  if (reply.status !== 400) return meaning;

  // The token route alone reports an unknown chain as a validation error.
  const { remedy, ...rest } = metadata?.property === 'chainId' ? WRONG_CHAIN : meaning;
  const choices = metadata?.supportedIds ? `. It knows ${metadata.supportedIds.join(', ')}` : '';
  return { ...rest, detail: message, remedy: remedy + choices };
}

export function readUsage({ status, headers }: Reply): Usage[] {
  const remaining = headerCount(headers['x-ratelimit-remaining']);
  const secondsLeft = headerCount(headers['x-ratelimit-reset']);
  // On a 429 the reset header turns into a Unix time, and `Retry-After` says what there is to say.
  if (status === 429 || remaining === undefined || secondsLeft === undefined) return [];
  const limit = headerCount(headers['x-ratelimit-limit']) || undefined;
  return [{ budget: BUDGET, limit, remaining, resetsInMs: secondsLeft * SECOND_MS }];
}
