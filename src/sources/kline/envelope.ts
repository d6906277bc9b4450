import { z } from 'zod';
import type { Reply } from '../../upstream/http.ts';
import * as wire from '../shared/wire.ts';

export const SOURCE = 'KLINE';

export const CODES = {
  ok: 0,
  /** An unknown route, or on the market routes an unknown pool or token: the code does not say which. */
  notFound: 10003,
  conflict: 10004,
  unknownPool: 60001,
  /** Also a rate limit, and on the market routes an address that CoinGecko lacks. */
  internal: 99001,
} as const;

const BAD_REQUEST_CODES = [10001, 10002, 10005];

const CODED = z.object({ code: wire.integer });

export function codeOf({ body }: Pick<Reply, 'body'>): number | undefined {
  return CODED.safeParse(body).data?.code;
}

/** The payload of a successful reply. */
export function unwrap<T>(schema: z.ZodType<T>, { body }: Reply): T {
  return wire.decode(SOURCE, z.object({ code: z.literal(CODES.ok), data: schema }), body).data;
}

export function answerOn(...codes: number[]): (reply: Reply) => 'answer' | undefined {
  return (reply) => (codes.some((code) => code === codeOf(reply)) ? 'answer' : undefined);
}

export function isBadRequest(reply: Reply): boolean {
  return BAD_REQUEST_CODES.some((code) => code === codeOf(reply));
}
