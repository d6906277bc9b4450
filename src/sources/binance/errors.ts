import { classifyBy, MEANINGS } from '../../upstream/error-table.ts';
import { type Classify, failureCode } from '../shared/exchange/errors.ts';

const STATUSES = {
  // The firewall.
  403: MEANINGS.ban,
  // For going on after a 429. `Retry-After` says how long: two minutes to three days.
  418: MEANINGS.ban,
  451: MEANINGS.region,
};

export const classify = classifyBy({
  // These statuses come first: a region block has code 0, and a ban has the code of plain throttling.
  readCode: (reply) => (reply.status in STATUSES ? undefined : failureCode(reply, 'code')),
  statuses: STATUSES,
  codes: {
    '-1000': MEANINGS.unavailable,
    '-1001': MEANINGS.unavailable,
    '-1003': { ...MEANINGS.rateLimit, lasts: 60 },
    '-1006': MEANINGS.unavailable,
    '-1007': MEANINGS.unavailable,
    '-1008': MEANINGS.unavailable,
    '-1016': MEANINGS.unavailable,
    '-1121': MEANINGS.unknownMarket,
  },
});

/** One symbol with a character that a list may not hold fails its batch. This has the batch split, to spare the rest. */
export const classifyTickers: Classify = (reply) =>
  failureCode(reply, 'code') === '-1100' ? MEANINGS.unknownMarket : undefined;
