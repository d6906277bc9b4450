import type { Clock } from '../../domain/clock.ts';
import type { Allowance, Counters, Verdict } from '../store.ts';
import { createTallies } from '../tallies.ts';
import { positionIn } from '../window.ts';
import type { Link } from './link.ts';

/** Even a replica that was alone may have got company since Redis last answered. */
const LEAST_REPLICAS = 2;
const REPLICAS_IF_UNKNOWN = 4;

/** Counts in Redis, and keeps a local estimate to go on from while Redis is away. */
export function createRedisCounters(clock: Clock, link: Link): Counters {
  const estimate = createTallies(clock);

  /** For a divided allowance, the estimate assumes that every replica spends as much as this one. */
  function weightOf({ divided }: Allowance): number {
    return divided ? Math.max(LEAST_REPLICAS, link.replicas() ?? REPLICAS_IF_UNKNOWN) : 1;
  }

  function takeAlone(allowance: Allowance, amount: number): Verdict {
    const weight = weightOf(allowance);
    // An amount that fits the whole limit must stay possible, even if it is more than one share.
    const weighed = Math.min(amount * weight, Math.max(amount, allowance.limit));
    const verdict = estimate.take(allowance, weighed);
    return { ...verdict, remaining: Math.floor(verdict.remaining / weight) };
  }

  return {
    async take(allowance, amount) {
      const { key, limit, window } = allowance;
      const nowMs = clock.now();
      const { name, untilMs, sliceMs } = positionIn(allowance, nowMs);
      const least = window === 'month' ? estimate.used(allowance) : 0;
      const reply = await link.run((redis) =>
        redis.takeAmount(link.names.key('count', `${name}:${key}`), limit, amount, least, nowMs, untilMs, sliceMs),
      );
      if (!reply) return takeAlone(allowance, amount);

      const [allowed, used, retryAfterMs] = [reply[0] === 1, Number(reply[1]), reply[2]];
      if (window !== 'month') estimate.add(allowance, allowed ? amount * weightOf(allowance) : 0);
      // A reply that arrives just after the month has turned says nothing about the new one.
      else if (clock.now() < untilMs) estimate.add(allowance, used - estimate.used(allowance));
      return { allowed, remaining: Math.max(0, limit - used), retryAfterMs };
    },
  };
}
