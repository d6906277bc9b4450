import { z } from 'zod';
import { type ErrorCode, GatewayError } from '../../domain/errors.ts';
import { SECOND_MS } from '../../domain/time.ts';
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

function failure(code: ErrorCode, message: string, retryAfterSeconds?: number): GatewayError {
  return new GatewayError(code, message, { source: SOURCE, retryAfterSeconds });
}

const KEY_TROUBLE: ReadonlyMap<string | undefined, string> = new Map([
  ['API_KEY_NOT_FOUND', 'does not know the key'],
  ['API_KEY_EXPIRED', 'says that the key has expired'],
  ['API_KEY_DISABLED', 'has disabled the key'],
]);

const INPUT_REMEDIES: ReadonlyMap<string | undefined, string> = new Map([
  ['INVALID_PAGINATION_CURSOR', 'Start again without it.'],
  ['INVALID_BASKET_ID', 'Use a slug from the `baskets` query.'],
  ['INVALID_PROTOCOL_ID', 'Use a slug from the `protocols` query.'],
  ['INVALID_POOL_ADDRESS', 'Check the address.'],
  ['INVALID_BLOCKCHAIN_ADDRESS', 'Check the address and its chain.'],
  ['UNSUPPORTED_CHAIN_ID', 'Choose another chain.'],
]);

export function classify({ status, headers, body }: Reply): GatewayError | undefined {
  if (status < 400 || status >= 500) return undefined;
  const { code, message = 'no reason given', metadata } = Failure.safeParse(body).data?.error ?? {};

  if (code === 'API_KEY_INVALID' && metadata?.details !== undefined) {
    return failure('UPSTREAM_UNAVAILABLE', 'hydric could not check the key just now. Try again shortly.');
  }
  if (status === 401 || status === 403) {
    const trouble = KEY_TROUBLE.get(code) ?? 'refused the key';
    return failure('UPSTREAM_DENIED', `hydric ${trouble}. The operator must check HYDRIC_API_KEY.`);
  }
  if (status === 429) {
    const seconds = headerCount(headers['retry-after']) ?? metadata?.retryAfterSeconds;
    return failure('UPSTREAM_RATE_LIMITED', "hydric's rate limit is reached. Try again shortly.", seconds);
  }
  if (status === 404) {
    return failure('UPSTREAM_BAD_RESPONSE', 'hydric has no such route. The operator must check HYDRIC_BASE_URL.');
  }
  if (status !== 400) return undefined;

  // The token route alone reports an unknown chain as a validation error.
  const remedy = INPUT_REMEDIES.get(metadata?.property === 'chainId' ? 'UNSUPPORTED_CHAIN_ID' : code);
  if (!remedy) return failure('UPSTREAM_BAD_RESPONSE', `hydric rejected the gateway's request (${message}).`);
  const choices = metadata?.supportedIds ? ` It knows ${metadata.supportedIds.join(', ')}.` : '';
  return failure('BAD_USER_INPUT', `hydric rejected an argument (${message}). ${remedy}${choices}`);
}

export function readUsage({ status, headers }: Reply): Usage[] {
  const remaining = headerCount(headers['x-ratelimit-remaining']);
  const secondsLeft = headerCount(headers['x-ratelimit-reset']);
  // On a 429 the reset header turns into a Unix time, and `Retry-After` says what there is to say.
  if (status === 429 || remaining === undefined || secondsLeft === undefined) return [];
  return [{ budget: BUDGET, remaining, resetsInMs: secondsLeft * SECOND_MS }];
}
