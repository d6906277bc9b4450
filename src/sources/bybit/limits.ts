import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { Budget, Reply, Usage } from '../../upstream/http.ts';
import { fieldOf } from '../shared/exchange/errors.ts';
import { headerCount, unixMs } from '../shared/wire.ts';

/** Well under Bybit's 600, since overrunning it is a ten-minute ban with no warning before it. */
export const budgets: Budget[] = [{ name: 'requests', limit: 500, window: 5 * SECOND_MS }];

/** The second budget exists only once a reply has stated it. */
export const COST = { requests: 1, 'per-second': 1 };

/**
 * Public routes are not known to send these headers. Where one does, they state a limit for each second. That is the
 * route's own, but a reply does not name its route, so it is kept over all of them.
 */
export function createUsageReader(setBudget: (budget: Budget) => void): (reply: Reply) => Usage[] {
  return (reply) => {
    const limit = headerCount(reply.headers['x-bapi-limit']);
    const remaining = headerCount(reply.headers['x-bapi-limit-status']);
    if (limit) setBudget({ name: 'per-second', limit, window: SECOND_MS });
    return remaining === undefined ? [] : [{ budget: 'per-second', remaining }];
  };
}

/** The reset is a time on Bybit's clock, so it is measured against the time in the same reply. */
export function resetsInMs(reply: Reply): number | undefined {
  const resetsAtMs = headerCount(reply.headers['x-bapi-limit-reset-timestamp']);
  const nowMs = unixMs.safeParse(fieldOf(reply, 'time')).data;
  if (resetsAtMs === undefined || nowMs === undefined) return undefined;
  return Math.min(Math.max(resetsAtMs - nowMs, SECOND_MS), MINUTE_MS);
}
