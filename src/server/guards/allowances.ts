import { GatewayError } from '../../domain/errors.ts';
import { MINUTE_MS, wholeSeconds } from '../../domain/time.ts';
import type { Counters } from '../../store/store.ts';
import type { Caller } from '../auth/callers.ts';
import { type GatewayPlugin, known, type OperationContext } from '../execution/operation.ts';

/** It comes before parsing, so that a flood of invalid documents is counted, and stopped before it is parsed. */
export function useRateLimit(counters: Counters): GatewayPlugin {
  return { onParams: ({ context }) => takeRate(counters, known(context.wickgate, 'caller')) };
}

/** The last guard, so that only an operation that will run is charged. */
export function useMonthlyBudget(counters: Counters): GatewayPlugin {
  function take({ context: { wickgate: operation } }: { context: Readonly<OperationContext> }): Promise<void> | void {
    const { operation: type, name } = known(operation, 'definition');
    const { cost } = known(operation, 'size');
    const admit = (): void => {
      operation.admitted = { type, name: name?.value.slice(0, 100), cost };
    };
    return takeBudget(counters, known(operation, 'caller'), cost)?.then(admit) ?? admit();
  }
  return { onExecute: take, onSubscribe: take };
}

export function takeRate(counters: Counters, { id, ratePerMinute: limit }: Caller): Promise<void> | undefined {
  if (limit === 0) return undefined;
  return counters.take({ key: `caller-rate:${id}`, limit, window: MINUTE_MS }, 1).then((verdict) => {
    if (verdict.allowed) return;
    const retryAfterSeconds = wholeSeconds(verdict.retryAfterMs);
    const message = `Over ${limit} operations a minute. Try again in ${retryAfterSeconds} s.`;
    throw new GatewayError('RATE_LIMITED', message, { retryAfterSeconds });
  });
}

export function takeBudget(
  counters: Counters,
  { id, monthlyBudget: limit }: Caller,
  cost: number,
): Promise<void> | undefined {
  if (limit === undefined) return undefined;
  if (cost > limit) {
    const message = `The operation costs ${cost}, over the key's whole monthly budget of ${limit}. Ask for less.`;
    throw new GatewayError('LIMIT_EXCEEDED', message);
  }
  return counters.take({ key: `caller-budget:${id}`, limit, window: 'month' }, cost).then((verdict) => {
    if (verdict.allowed) return;
    throw new GatewayError(
      'RATE_LIMITED',
      `The operation costs ${cost}, and the key has ${verdict.remaining} left of its monthly budget of ${limit}. ` +
        'It renews with the UTC month.',
      { retryAfterSeconds: wholeSeconds(verdict.retryAfterMs) },
    );
  });
}
