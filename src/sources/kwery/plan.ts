import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import type { Sourced } from '../../domain/provenance.ts';
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { Budget, HttpClient } from '../../upstream/http.ts';
import { count, decode, integer, integerBetween, label, orUnknown } from '../shared/wire.ts';
import type { Plan } from '../source.ts';
import { answerIfOutOfScope, isOutOfScope } from './errors.ts';

export const FREE_CREDITS = 150_000;

/** The free plan's, until the vendor has told us the real ones. The loose ones are there to be tightened. */
export const STARTING_BUDGETS: readonly Budget[] = [
  { name: 'requests', limit: 15, window: MINUTE_MS },
  { name: 'requests-per-second', limit: 1000, window: SECOND_MS },
  { name: 'requests-per-hour', limit: 1_000_000, window: HOUR_MS },
  { name: 'credits', limit: FREE_CREDITS, window: 'month' },
];

export function costOf(credits: number): Record<string, number> {
  return { requests: 1, 'requests-per-second': 1, 'requests-per-hour': 1, ...(credits > 0 && { credits }) };
}

const positive = integerBetween(1, Number.MAX_SAFE_INTEGER);

const Limits = z.object({
  plan: label,
  max_rows_per_request: integerBetween(1, 1_000_000),
  // Null means that the plan sets no limit. A missing key is another matter: history would be cut without our knowing.
  max_history_days: count.nullable(),
  credits: z.object({ limit: orUnknown(positive), remaining: orUnknown(integer) }),
  rate_limits: z.object({
    requests_per_second: orUnknown(positive),
    requests_per_minute: orUnknown(positive),
    requests_per_hour: orUnknown(positive),
  }),
});

export type KweryPlan = Plan & { readonly maxRowsPerRequest: number };

/** Null where the key's scopes leave the route out. */
export type PlanReader = (call: Call) => Promise<Sourced<KweryPlan | null>>;

/** Reads the plan, which costs no credit, and makes its limits the client's budgets. */
export function planReader(client: HttpClient): PlanReader {
  const read = client.endpoint<void, KweryPlan | null>({
    request: () => ({ path: '/v1/limits', cost: costOf(0) }),
    lifetimeMs: 10 * MINUTE_MS,
    classify: answerIfOutOfScope,
    decode(reply) {
      if (isOutOfScope(reply)) return null;
      const { plan, credits, rate_limits: rates, ...limits } = decode('KWERY', Limits, reply.body);
      const stated = [rates.requests_per_minute, rates.requests_per_second, rates.requests_per_hour, credits.limit];
      for (const [i, budget] of STARTING_BUDGETS.entries()) {
        const limit = stated[i];
        if (limit) client.setBudget({ ...budget, limit }, budget.name === 'credits' ? credits.remaining : undefined);
      }
      return {
        name: plan,
        maxRowsPerRequest: limits.max_rows_per_request,
        historyDays: limits.max_history_days ?? undefined,
        creditsLimit: credits.limit,
        creditsRemaining: credits.remaining,
      };
    },
  });
  return (call) => read(undefined, call);
}
