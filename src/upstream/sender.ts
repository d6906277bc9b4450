import type { Runtime } from '../config/runtime.ts';
import { UPSTREAM_RETRIES } from '../config/upstream-settings.ts';
import { sleep } from '../domain/clock.ts';
import type { GatewayError } from '../domain/errors.ts';
import { SECOND_MS } from '../domain/time.ts';
import { backoffMs } from './backoff.ts';
import type { Budgets, Receipt } from './budgets.ts';
import type { CircuitBreaker, Outcome } from './circuit-breaker.ts';
import type { VendorErrors } from './errors.ts';
import type { Failure } from './failure.ts';
import type { Endpoint, HttpProfile, Reply, UpstreamRequest } from './http.ts';
import type { Demand, Queue } from './queue.ts';
import type { Body } from './reply-body.ts';
import type { ReplyReader, RouteReader } from './reply-reader.ts';
import { cacheAgeMs } from './reply-time.ts';
import { createRoutePauses } from './route-pauses.ts';
import type { SharedPause } from './shared-pause.ts';
import type { Transport, WireRequest } from './transport.ts';

export interface Job<Value> extends RouteReader<Value>, Pick<Endpoint<never, Value>, 'writes'> {
  readonly route: string;
  readonly request: WireRequest;
  /** The same request as the adapter described it. */
  readonly target: UpstreamRequest;
  /** Hears of each attempt that the vendor answered with an error, unless a pause follows. */
  onFailure?(error: GatewayError): void;
}

export interface Delivery<Value> {
  readonly value: Value;
  readonly reply: Reply;
  readonly replyBytes: number;
  readonly sentAtMs: number;
  readonly sourceTimeMs: number;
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

const FIRST_BACKOFF_MS = 250;
const MAX_BACKOFF_MS = 2 * SECOND_MS;

export function createSender(runtime: Runtime, { source }: HttpProfile, parts: SenderParts): Sender {
  const { clock, logger, meter, settings } = runtime;
  const { transport, budgets, breaker, pause, queue, reader, errors } = parts;
  const retries = settings.get(UPSTREAM_RETRIES);
  const vendorClock = runtime.vendorClocks.of(source);
  const routePauses = createRoutePauses(clock);

  function record({ method = 'GET', path, query, body }: UpstreamRequest, reply: Reply, content: Body): void {
    const { status, headers } = reply;
    runtime.recorder?.reply(source, { request: { method, path, query, body }, status, headers, text: String(content) });
  }

  async function exchange<V>(job: Job<V>, receipt: Receipt, signal: AbortSignal): Promise<Delivery<V> | Failure> {
    const sentAtMs = clock.now();
    const timeReply = vendorClock.timeRequest();
    const wire = await transport.send(job.request, signal);
    if (wire.kind === 'timeout') {
      // The caller has waited long enough, and may have another source to turn to.
      return { error: errors.timeout(wire.afterMs), outcome: 'timed-out', worthRepeating: false };
    }
    if (wire.kind === 'broken') {
      return { error: errors.broken(wire.error, transport.proxied), outcome: 'failed', worthRepeating: true };
    }
    const { status, headers, body } = wire;
    const reply = { status, headers, ...reader.parse(body, status) };
    record(job.target, reply, body);
    const sourceTimeMs = timeReply(reader.timestamp(reply)) - cacheAgeMs(reply);
    for (const usage of reader.usage(reply)) budgets.follow(usage, receipt);
    const read = reader.read(reply, body, job);
    if ('value' in read) return { value: read.value, reply, replyBytes: body.length, sentAtMs, sourceTimeMs };
    if (!read.pause) job.onFailure?.(read.error);
    if (read.pause?.scope === 'source') pause.start(read.error, read.pause.forMs);
    if (read.pause?.scope === 'route') routePauses.start(job.route, read.error, read.pause.forMs);
    return read;
  }

  async function attempt<V>(job: Job<V>, demand: Demand): Promise<Delivery<V> | Failure> {
    await routePauses.pass(job.route, demand.signal);
    await pause.adopt();
    const slot = await queue.enter(budgets.chargesFor(job.target.cost), demand);
    const startMs = clock.now();
    let result: Delivery<V> | Failure | undefined;
    try {
      result = await exchange(job, slot.receipt, demand.signal);
      return result;
    } finally {
      slot.release();
      const code = result && ('error' in result ? result.error.code : 'OK');
      meter.upstreamCall(source, code ?? 'CANCELLED', clock.now() - startMs);
    }
  }

  return async (job, demand) => {
    const conclude = breaker.begin();
    let outcome: Outcome | undefined;
    try {
      for (let retry = 0; ; retry++) {
        const result = await attempt(job, demand);
        outcome = 'error' in result ? result.outcome : 'answered';
        if (!('error' in result)) return result;
        const { error, worthRepeating } = result;
        const isLast = !worthRepeating || retry >= retries || job.writes === 'once';
        const fields = { source, code: error.code, reason: error.message, cause: error.cause, attempt: retry + 1 };
        logger[isLast && outcome !== 'answered' ? 'warn' : 'debug'](fields, 'An upstream request failed');
        if (isLast || breaker.refusal()) throw error;
        await sleep(clock, breaker.pauseLeftMs() + backoffMs(retry, FIRST_BACKOFF_MS, MAX_BACKOFF_MS), demand.signal);
      }
    } finally {
      conclude(outcome);
    }
  };
}
