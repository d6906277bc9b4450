import { wholeSeconds } from '../../domain/time.ts';
import { classifyBy, MEANINGS } from '../../upstream/error-table.ts';
import { failureCode } from '../shared/exchange/errors.ts';
import type { SocketCodes } from '../shared/exchange/stream/protocol.ts';
import { readUsage, resetsInMs } from './limits.ts';

export const SUCCESS = '200000';
const THROTTLED = '429000';

export const classify = classifyBy({
  readCode: (reply) => failureCode(reply, 'code', SUCCESS),
  // The firewall.
  statuses: { 403: { ...MEANINGS.ban, lasts: 30 } },
  codes: {
    200002: { ...MEANINGS.rateLimit, scope: 'route', lasts: 10 },
    // This stands for any bad parameter, but the symbol is the only one that can go out of date.
    400100: MEANINGS.unknownMarket,
    400302: MEANINGS.region,
    [THROTTLED]: MEANINGS.rateLimit,
    500000: MEANINGS.unavailable,
    900001: MEANINGS.unknownMarket,
  },
  readWaitSeconds(reply) {
    if (failureCode(reply, 'code') !== THROTTLED) return undefined;
    // The code also stands for overload, and while there is quota left there is no reason to wait for a fresh one.
    const waitMs = readUsage(reply)[0]?.remaining ? undefined : resetsInMs(reply);
    return waitMs && wholeSeconds(waitMs);
  },
});

export const SOCKET_CODES: SocketCodes = {
  // The token has expired.
  401: 'closing',
  // Too many messages or topics.
  509: 'throttled',
};
