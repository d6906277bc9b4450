import { classifyBy, type ErrorMeaning, MEANINGS } from '../../upstream/error-table.ts';
import { CODES, codeOf } from './envelope.ts';

const WRONG_PREFIX: ErrorMeaning = {
  ...MEANINGS.rejected,
  cause: 'has no such route',
  remedy: 'The operator must check the path of KLINE_BASE_URL: it ends in /kline/api/v1 or in /api/v1',
};

export const OPERATOR_ROUTE_REFUSED: ErrorMeaning = {
  ...MEANINGS.notInPlan,
  cause: 'does not let this key use its operator routes',
  remedy: 'The operator must check KLINE_API_KEY, or ask the vendor for access',
};

/** Both of the vendor's texts, together. A route's own `classify` comes first where a code means more there. */
export const classify = classifyBy({
  readCode: (reply) => codeOf(reply) || undefined,
  codes: {
    10001: MEANINGS.rejected,
    10002: MEANINGS.rejected,
    [CODES.notFound]: WRONG_PREFIX,
    [CODES.conflict]: MEANINGS.rejected,
    10005: MEANINGS.rejected,
    20001: MEANINGS.badKey,
    20002: { ...MEANINGS.notInPlan, cause: 'does not let this key use this route' },
    [CODES.unknownPool]: {
      ...MEANINGS.unknownMarket,
      cause: 'does not collect this side of the pool',
      remedy: 'An admin can start it with `registerPool` and then `activatePool`',
    },
    60002: { ...MEANINGS.unavailable, cause: 'could not collect the candles' },
    60003: { ...MEANINGS.unknownMarket, remedy: "Check the pool's address" },
    60004: MEANINGS.rejected,
    [CODES.internal]: { ...MEANINGS.unavailable, cause: 'reports an internal error, which may be a rate limit' },
    99002: MEANINGS.unavailable,
    99003: MEANINGS.unavailable,
  },
  statuses: { 404: WRONG_PREFIX },
});
