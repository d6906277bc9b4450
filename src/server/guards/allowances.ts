import { GatewayError } from '../../domain/errors.ts';
import { MINUTE_MS, wholeSeconds } from '../../domain/time.ts';
import type { Counters } from '../../store/store.ts';
import type { Caller } from '../auth/callers.ts';

export async function takeRate(counters: Counters, caller: Caller, limit: number): Promise<void> {
  if (limit === 0) return;
  const verdict = await counters.take({ key: `caller-rate:${caller.id}`, limit, window: MINUTE_MS }, 1);
  if (verdict.allowed) return;
  const retryAfterSeconds = wholeSeconds(verdict.retryAfterMs);
  throw new GatewayError('RATE_LIMITED', `Over ${limit} operations a minute. Try again in ${retryAfterSeconds} s.`, {
    retryAfterSeconds,
  });
}

export async function takeBudget(counters: Counters, caller: Caller, cost: number): Promise<void> {
  const limit = caller.monthlyBudget;
  if (limit === undefined) return;
  if (cost > limit) {
    const message = `The operation costs ${cost}, over the key's whole monthly budget of ${limit}. Ask for less.`;
    throw new GatewayError('LIMIT_EXCEEDED', message);
  }
  const verdict = await counters.take({ key: `caller-budget:${caller.id}`, limit, window: 'month' }, cost);
  if (verdict.allowed) return;
  throw new GatewayError(
    'RATE_LIMITED',
    `The operation costs ${cost}, and the key has ${verdict.remaining} left of its monthly budget of ${limit}. ` +
      'It renews with the UTC month.',
    { retryAfterSeconds: wholeSeconds(verdict.retryAfterMs) },
  );
}
