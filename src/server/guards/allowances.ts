import { GatewayError } from '../../domain/errors.ts';
import { andThen, type Eventually } from '../../domain/eventually.ts';
import { wholeSeconds } from '../../domain/time.ts';
import type { Counters } from '../../store/store.ts';
import type { Caller } from '../auth/callers.ts';

export function takeRate(counters: Counters, { rate }: Caller): Eventually<void> {
  if (!rate) return undefined;
  return andThen(counters.take(rate, 1), (verdict) => {
    if (verdict.allowed) return;
    const retryAfterSeconds = wholeSeconds(verdict.retryAfterMs);
    const message = `Over ${rate.limit} operations a minute. Try again in ${retryAfterSeconds} s.`;
    throw new GatewayError('RATE_LIMITED', message, { retryAfterSeconds });
  });
}

export function takeBudget(counters: Counters, { budget }: Caller, cost: number): Eventually<void> {
  if (!budget) return undefined;
  const { limit } = budget;
  if (cost > limit) {
    const message = `The operation costs ${cost}, over the key's whole monthly budget of ${limit}. Ask for less.`;
    throw new GatewayError('LIMIT_EXCEEDED', message);
  }
  return andThen(counters.take(budget, cost), (verdict) => {
    if (verdict.allowed) return;
    throw new GatewayError(
      'RATE_LIMITED',
      `The operation costs ${cost}, and the key has ${verdict.remaining} left of its monthly budget of ${limit}. ` +
        'It renews with the UTC month.',
      { retryAfterSeconds: wholeSeconds(verdict.retryAfterMs) },
    );
  });
}
