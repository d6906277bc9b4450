import { z } from 'zod';
import { GatewayError } from '../../domain/errors.ts';
import type { Reply } from '../../upstream/http.ts';
import * as wire from '../shared/wire.ts';

export const SOURCE = 'KLINE';

export const CODES = {
  ok: 0,
  /** An unknown route, or on the market routes an unknown pool or token: the code does not say which. */
  notFound: 10003,
  conflict: 10004,
  unauthenticated: 20001,
  forbidden: 20002,
  unknownPool: 60001,
  /** The codes from here on are the vendor's own failures. */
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

export function classify(reply: Reply): GatewayError | undefined {
  const code = codeOf(reply) ?? CODES.ok;
  const details = { source: SOURCE } as const;
  if (code === CODES.unauthenticated || code === CODES.forbidden) {
    return new GatewayError('UPSTREAM_DENIED', 'K-Line did not accept the key. Check KLINE_API_KEY.', details);
  }
  if (code === CODES.notFound || reply.status === 404) {
    const message =
      'K-Line has no such route. Check the path of KLINE_BASE_URL: it ends in /kline/api/v1 or in /api/v1.';
    return new GatewayError('UPSTREAM_BAD_RESPONSE', message, details);
  }
  if (code >= CODES.internal) {
    const message = 'K-Line reports an internal error, which is also how it reports a rate limit. Try again shortly.';
    return new GatewayError('UPSTREAM_UNAVAILABLE', message, details);
  }
  if (!isBadRequest(reply)) return undefined;
  return wire.badResponse(SOURCE, `it refused the request: ${wire.vendorText(reply.body, 'message') ?? code}`);
}
