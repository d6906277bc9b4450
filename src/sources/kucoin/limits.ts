import { SECOND_MS } from '../../domain/time.ts';
import type { Budget, Reply, Usage } from '../../upstream/http.ts';
import { headerCount } from '../shared/wire.ts';

const WINDOW_MS = 30 * SECOND_MS;
const USUAL_QUOTA = 2000;

/** The part of a quota that is left unspent. */
function reserveOf(quota: number): number {
  return Math.floor(quota / 10);
}

export const budgets: Budget[] = [{ name: 'weight', limit: USUAL_QUOTA - reserveOf(USUAL_QUOTA), window: WINDOW_MS }];

/** Every reply states the quota, what all programs on this address have left of it, and when it is renewed. */
export function readUsage(reply: Reply): Usage[] {
  const remaining = headerCount(reply.headers['gw-ratelimit-remaining']);
  if (remaining === undefined) return [];
  const quota = headerCount(reply.headers['gw-ratelimit-limit']) || USUAL_QUOTA;
  const reserve = reserveOf(quota);
  return [
    {
      budget: 'weight',
      limit: quota - reserve,
      remaining: Math.max(0, remaining - reserve),
      resetsInMs: resetsInMs(reply),
    },
  ];
}

export function resetsInMs(reply: Reply): number | undefined {
  const leftMs = headerCount(reply.headers['gw-ratelimit-reset']);
  return leftMs === undefined ? undefined : Math.min(leftMs, WINDOW_MS);
}
