import type { Runtime } from '../config/runtime.ts';
import { UPSTREAM_RETRIES } from '../config/upstream-settings.ts';
import { sleep } from '../domain/clock.ts';
import type { GatewayError } from '../domain/errors.ts';
import { SECOND_MS } from '../domain/time.ts';
import { backoffMs } from './backoff.ts';
import type { Budgets, Receipt } from './budgets.ts';
import { type CircuitBreaker, MAX_SILENT_PAUSE_MS, type Sign } from './circuit-breaker.ts';
import { type VendorErrors, withRetryAfter } from './errors.ts';
import type { Endpoint, HttpProfile, Reply, UpstreamRequest } from './http.ts';
import type { Demand, Queue } from './queue.ts';
import { type ReplyReader, signOf } from './reply-reader.ts';
import { pauseAfter } from './retry-after.ts';
import type { SharedPause } from './shared-pause.ts';
import type { Transport, WireRequest } from './transport.ts';

export interface Job<Value> extends Pick<Endpoint<never, Value>, 'classify' | 'writes'> {
  readonly request: WireRequest;
  readonly cost: UpstreamRequest['cost'];
  decode(reply: Reply): Value;
}

export interface Delivery<Value> {
  readonly value: Value;
  readonly reply: Reply;
  readonly replyBytes: number;
  readonly sentAtMs: number;
}

/** Takes one request through the breaker, the queue and the wire, again if that may help. */
export type Sender = <Value>(job: Job<Value>, demand: Demand) => Promise<Delivery<Value>>;

export interface SenderParts {
  readonly transport: Transport;
  readonly budgets: Budgets;
  readonly breaker: CircuitBreaker;
  readonly pause: SharedPause;
  readonly queue: Queue;
  readonly reader: ReplyReader;
  readonly errors: VendorErrors;
}

interface Failure {
  readonly error: GatewayError;
  readonly sign: Sign;
  readonly worthRepeating: boolean;
}

const FIRST_BACKOFF_MS = 250;
const MAX_BACKOFF_MS = 2 * SECOND_MS;

export function createSender(runtime: Runtime, { source }: HttpProfile, parts: SenderParts): Sender {
  const { clock, logger, meter, settings } = runtime;
  const { transport, budgets, breaker, pause, queue, reader, errors } = parts;
  const retries = settings.get(UPSTREAM_RETRIES);

  function refused(error: GatewayError, reply: Reply): Failure {
    const sign = signOf(error, reply);
    const pauseMs = pauseAfter(error, reply, clock.now());
    const worthRepeating = error.retryable && sign !== 'locked-out' && (pauseMs ?? 0) <= MAX_SILENT_PAUSE_MS;
    if (pauseMs === undefined) return { error, sign, worthRepeating };
    pause.start(error, pauseMs);
    return { error: withRetryAfter(error, pauseMs), sign, worthRepeating };
  }

  async function exchange<V>(job: Job<V>, receipt: Receipt, signal: AbortSignal): Promise<Delivery<V> | Failure> {
    const sentAtMs = clock.now();
    const result = await transport.send(job.request, signal);
    if (result.kind === 'timeout') {
      // The caller has waited long enough, and may have another source to turn to.
      return { error: errors.timeout(result.afterMs), sign: 'timed-out', worthRepeating: false };
    }
    if (result.kind === 'broken') {
      return { error: errors.broken(result.error, transport.proxied), sign: 'failed', worthRepeating: true };
    }
    const { status, headers, body } = result;
    const reply = { status, headers, body: reader.parse(body) };
    for (const usage of reader.usage(reply)) budgets.follow(usage, receipt);
    const error = reader.errorIn(reply, body, job.classify);
    const decoded = error ? { error } : reader.attempt(() => job.decode(reply));
    if ('error' in decoded) return refused(decoded.error, reply);
    return { value: decoded.value, reply, replyBytes: body.length, sentAtMs };
  }

  async function attempt<V>(job: Job<V>, demand: Demand): Promise<Delivery<V> | Failure> {
    await pause.adopt();
    const slot = await queue.enter(budgets.chargesFor(job.cost), demand);
    const startMs = clock.now();
    let outcome: Delivery<V> | Failure | undefined;
    try {
      outcome = await exchange(job, slot.receipt, demand.signal);
      return outcome;
    } finally {
      slot.release();
      const code = outcome && ('error' in outcome ? outcome.error.code : 'OK');
      meter.upstreamCall(source, code ?? 'CANCELLED', clock.now() - startMs);
    }
  }

  return async (job, demand) => {
    const conclude = breaker.begin();
    let sign: Sign | undefined;
    try {
      for (let retry = 0; ; retry++) {
        const outcome = await attempt(job, demand);
        sign = 'error' in outcome ? outcome.sign : 'answered';
        if (!('error' in outcome)) return outcome;
        const { error, worthRepeating } = outcome;
        const isLast = !worthRepeating || retry >= retries || job.writes === 'once';
        const fields = { source, code: error.code, reason: error.message, cause: error.cause, attempt: retry + 1 };
        logger[isLast && sign !== 'answered' ? 'warn' : 'debug'](fields, 'An upstream request failed');
        if (isLast || breaker.refusal()) throw error;
        await sleep(clock, breaker.pauseLeftMs() + backoffMs(retry, FIRST_BACKOFF_MS, MAX_BACKOFF_MS), demand.signal);
      }
    } finally {
      conclude(sign);
    }
  };
}
