import { z } from 'zod';
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { Budget, Reply, UpstreamRequest, Usage } from '../../upstream/http.ts';
import { fieldOf } from '../shared/exchange/errors.ts';
import { headerCount, integerBetween, readableItems } from '../shared/wire.ts';

const UNITS_MS = { SECOND: SECOND_MS, MINUTE: MINUTE_MS, HOUR: HOUR_MS, DAY: DAY_MS };
/** Overrunning a limit leads to a ban, so a tenth of it is left unspent. */
const SPENT_SHARE = 0.9;
const LEAST_WEIGHT = 2;

const rule = z.object({
  rateLimitType: z.enum(['REQUEST_WEIGHT', 'RAW_REQUESTS']),
  interval: z.enum(['SECOND', 'MINUTE', 'HOUR', 'DAY']),
  intervalNum: integerBetween(1, 1000),
  limit: integerBetween(2, Number.MAX_SAFE_INTEGER),
});
const rules = readableItems(rule).catch([]);

type Rule = z.infer<typeof rule>;

const USUAL_WEIGHT_RULE: Rule = { rateLimitType: 'REQUEST_WEIGHT', interval: 'MINUTE', intervalNum: 1, limit: 6000 };

export const budgets: Budget[] = [budgetOf(USUAL_WEIGHT_RULE)];

export function weighing(weight: number): UpstreamRequest['cost'] {
  return { weight, 'raw-requests': 1 };
}

/** The market list states the limits, and every reply shows what all programs on this address have used. */
export function createUsageReader(setBudget: (budget: Budget) => void): (reply: Reply) => Usage[] {
  let weightRule = USUAL_WEIGHT_RULE;

  function adopt(stated: readonly Rule[]): void {
    weightRule = tightest(stated, 'REQUEST_WEIGHT') ?? weightRule;
    setBudget(budgetOf(weightRule));
    // As a rule the weight runs out long before, and then requests need no counter of their own.
    const requestRule = tightest(stated, 'RAW_REQUESTS');
    if (requestRule && rateOf(requestRule) < rateOf(weightRule) / LEAST_WEIGHT) setBudget(budgetOf(requestRule));
  }

  return (reply) => {
    const stated = fieldOf(reply, 'rateLimits');
    if (stated !== undefined) adopt(rules.parse(stated));
    const { intervalNum, interval } = weightRule;
    const used = headerCount(reply.headers[`x-mbx-used-weight-${intervalNum}${interval.charAt(0).toLowerCase()}`]);
    return used === undefined ? [] : [{ budget: 'weight', remaining: Math.max(0, budgetOf(weightRule).limit - used) }];
  };
}

/** Binance counts in the periods of its own clock, starting afresh with each. */
function budgetOf(stated: Rule): Budget {
  const name = stated.rateLimitType === 'REQUEST_WEIGHT' ? 'weight' : 'raw-requests';
  return { name, limit: Math.floor(stated.limit * SPENT_SHARE), window: windowMsOf(stated), aligned: true };
}

function windowMsOf({ interval, intervalNum }: Rule): number {
  return intervalNum * UNITS_MS[interval];
}

function rateOf(stated: Rule): number {
  return stated.limit / windowMsOf(stated);
}

function tightest(stated: readonly Rule[], type: Rule['rateLimitType']): Rule | undefined {
  return stated.filter(({ rateLimitType }) => rateLimitType === type).sort((a, b) => rateOf(a) - rateOf(b))[0];
}
