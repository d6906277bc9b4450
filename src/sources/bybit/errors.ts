import { wholeSeconds } from '../../domain/time.ts';
import { classifyBy, MEANINGS } from '../../upstream/error-table.ts';
import { type Classify, failureCode } from '../shared/exchange/errors.ts';
import { resetsInMs } from './limits.ts';

/** The only sign by which a 403 for the region differs from one for too many requests. */
const REGION_WORDS = /\b(?:country|region)\b/i;
const THROTTLED = '10006';

const classifyByTable = classifyBy({
  // Most errors come under HTTP 200.
  readCode: (reply) => failureCode(reply, 'retCode', '0'),
  statuses: {
    403: {
      ...MEANINGS.ban,
      lasts: 600,
      remedy: `${MEANINGS.ban.remedy}, or move the gateway if it never ends: Bybit refuses some regions in the same way`,
    },
  },
  codes: {
    429: MEANINGS.rateLimit,
    10000: MEANINGS.unavailable,
    // This stands for any bad parameter, but the symbol is the only one that can go out of date.
    10001: MEANINGS.unknownMarket,
    [THROTTLED]: { ...MEANINGS.rateLimit, scope: 'route', lasts: 5 },
    10009: MEANINGS.region,
    10016: MEANINGS.unavailable,
    // The address's limit, before that became a 403.
    10018: { ...MEANINGS.rateLimit, lasts: 5 },
    10024: MEANINGS.region,
    10029: MEANINGS.unknownMarket,
  },
  readWaitSeconds(reply) {
    const waitMs = failureCode(reply, 'retCode') === THROTTLED ? resetsInMs(reply) : undefined;
    return waitMs && wholeSeconds(waitMs);
  },
});

export const classify: Classify = (reply) => {
  const isRegion = reply.status === 403 && REGION_WORDS.test(reply.text ?? JSON.stringify(reply.body) ?? '');
  return isRegion ? MEANINGS.region : classifyByTable(reply);
};
