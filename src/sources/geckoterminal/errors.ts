import { z } from 'zod';
import { GatewayError } from '../../domain/errors.ts';
import type { Reply } from '../../upstream/http.ts';
import * as wire from '../shared/wire.ts';

export const SOURCE = 'GECKOTERMINAL';

/** `Retry-After` has been seen as 0 while the limit still held. */
const LEAST_PAUSE_SECONDS = 15;

const CODED = z.object({ status: z.object({ error_code: wire.integer }) });
const TITLED = z.object({ errors: z.tuple([z.object({ title: wire.orUnknown(wire.label) })], z.unknown()) });

const KEY_PROBLEMS: ReadonlyMap<number, string> = new Map([
  [10002, 'did not accept the key. Check GECKOTERMINAL_API_KEY.'],
  [10005, 'does not offer this on the plan of GECKOTERMINAL_API_KEY.'],
  [10010, 'says that the key is a paid one. Set GECKOTERMINAL_PLAN=paid.'],
  [10011, 'says that the key is a demo one. Set GECKOTERMINAL_PLAN=demo.'],
]);

/** A 404 in any other shape is not the API's, and so says nothing about a pool or token. */
export function isUnknown({ status, body }: Reply): boolean {
  return status === 404 && TITLED.safeParse(body).success;
}

/** A 401 in this shape is no bad key: it marks the end of the history or the pages that the plan may read. */
export function isPastPlan({ status, body }: Reply): boolean {
  return status === 401 && TITLED.safeParse(body).success;
}

export function unknownIsAnswer(reply: Reply): 'answer' | undefined {
  return isUnknown(reply) ? 'answer' : undefined;
}

export function limitIsAnswer(reply: Reply): 'answer' | undefined {
  return isPastPlan(reply) ? 'answer' : unknownIsAnswer(reply);
}

export function classify({ status, headers, body }: Reply): GatewayError | undefined {
  const code = CODED.safeParse(body).data?.status.error_code;
  // The rate limit's body also comes under HTTP 200.
  if (status === 429 || code === 429) {
    const retryAfterSeconds = Math.max(wire.headerCount(headers['retry-after']) ?? 0, LEAST_PAUSE_SECONDS);
    const message = 'GeckoTerminal is limiting requests. Try again later, or lower GECKOTERMINAL_REQUESTS_PER_MINUTE.';
    return new GatewayError('UPSTREAM_RATE_LIMITED', message, { source: SOURCE, retryAfterSeconds });
  }
  const problem = code === undefined ? undefined : KEY_PROBLEMS.get(code);
  if (problem) return new GatewayError('UPSTREAM_DENIED', `CoinGecko ${problem}`, { source: SOURCE });
  if (status !== 400) return undefined;
  return wire.badResponse(SOURCE, `it refused the request: ${TITLED.safeParse(body).data?.errors[0].title ?? 400}`);
}
