import { classifyBy, MEANINGS } from '../../upstream/error-table.ts';
import { failureCode } from '../shared/exchange/errors.ts';
import type { SocketCodes } from '../shared/exchange/stream/protocol.ts';

/** The status says little: throttling can come under 200, and a time-out under 400. */
export const classify = classifyBy({
  readCode: (reply) => failureCode(reply, 'code', '0'),
  codes: {
    50001: MEANINGS.unavailable,
    50004: MEANINGS.unavailable,
    50005: MEANINGS.unavailable,
    // OKX counts each route apart, in two seconds.
    50011: { ...MEANINGS.rateLimit, scope: 'route', lasts: 2 },
    50013: MEANINGS.unavailable,
    50026: MEANINGS.unavailable,
    50121: MEANINGS.region,
    51001: MEANINGS.unknownMarket,
  },
});

export const SOCKET_CODES: SocketCodes = {
  60014: 'throttled',
  // A service upgrade, a minute ahead.
  64008: 'closing',
};
