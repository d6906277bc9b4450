import { setImmediate } from 'node:timers/promises';
import { type Call, ownCall } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { GatewayError, quoted } from '../../domain/errors.ts';
import type { Sourced } from '../../domain/provenance.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import type { SourceTicker, TickerSource } from '../../sources/shared/capabilities/tickers.ts';
import type { Provider } from '../../sources/source.ts';

/** How long a market that was asked for is taken along in requests that have room. */
const IN_DEMAND_MS = MINUTE_MS;
/** How long a market that spoilt a request is kept out of others. */
const REFUSED_MS = 5 * MINUTE_MS;

/** The value is null where the vendor's reply left the market out. */
export interface BatchAnswer extends Sourced<SourceTicker | null> {
  readonly freshUntilMs: number;
}

interface Waiter {
  readonly id: string;
  readonly call: Call;
  resolve(answer: BatchAnswer): void;
  reject(error: unknown): void;
}

/**
 * Gathers what all viewers ask of one source into as few requests as it allows. One round of requests is out at a
 * time, and what is asked meanwhile is answered by that round or makes up the next.
 */
export function createBatcher(
  clock: Clock,
  { source, label, capability }: Provider<TickerSource>,
  closed: AbortSignal,
): (id: string, call: Call) => Promise<BatchAnswer> {
  const { batchSize, refreshMs } = capability;
  const answers = new Map<string, BatchAnswer>();
  const askedAtMs = new Map<string, number>();
  const refusedUntilMs = new Map<string, number>();
  let waiters: Waiter[] = [];
  let isRunning = false;

  function freshAnswer(id: string): BatchAnswer | undefined {
    const answer = answers.get(id);
    return answer && answer.freshUntilMs > clock.now() ? answer : undefined;
  }

  const isRefused = (id: string): boolean => (refusedUntilMs.get(id) ?? 0) > clock.now();

  function refusal(id: string): GatewayError {
    const message = `${label} has no ticker for ${quoted(id)}. The market may have been delisted.`;
    return new GatewayError('UNKNOWN_MARKET', message, { source });
  }

  function settle(ids: readonly string[], outcome: (waiter: Waiter) => void): void {
    const asked = new Set(ids);
    const done = waiters.filter(({ id }) => asked.has(id));
    waiters = waiters.filter(({ id }) => !asked.has(id));
    for (const waiter of done) outcome(waiter);
  }

  async function fetchBatch(ids: readonly string[], call: Call): Promise<void> {
    try {
      const { value, provenance, warnings } = await capability.fetch(ids, call);
      // A slow reply would otherwise be out of date on arrival, and the source would be asked without a pause.
      const freshUntilMs = Math.max(provenance.fetchedAtMs + refreshMs, clock.now() + refreshMs / 2);
      const answerFor = (id: string): BatchAnswer => ({
        value: value.get(id) ?? null,
        provenance,
        warnings,
        freshUntilMs,
      });
      const answered = [...ids, ...value.keys()];
      for (const id of answered) answers.set(id, answerFor(id));
      settle(answered, ({ id, resolve }) => resolve(answerFor(id)));
    } catch (error) {
      if (!(error instanceof GatewayError && error.code === 'UNKNOWN_MARKET')) {
        return settle(ids, ({ reject }) => reject(error));
      }
      if (ids.length > 1) {
        await Promise.all(chunks(ids, Math.ceil(ids.length / 2)).map((half) => fetchBatch(half, call)));
        return;
      }
      for (const id of ids) refusedUntilMs.set(id, clock.now() + REFUSED_MS);
      settle(ids, ({ id, reject }) => reject(refusal(id)));
    }
  }

  /** A request costs the same when it is full, and markets that are fetched together also expire together. */
  function withOthersInDemand(ids: readonly string[]): string[] {
    const batch = new Set(ids);
    for (const [id, atMs] of askedAtMs) {
      if (atMs + IN_DEMAND_MS < clock.now()) askedAtMs.delete(id);
      else if (batch.size % batchSize !== 0 && !freshAnswer(id) && !isRefused(id)) batch.add(id);
    }
    return [...batch];
  }

  /** Each operation that waits for the request counts it once, and one that may not is refused alone. */
  function charge(ids: readonly string[]): Call {
    const asked = new Set(ids);
    const calls = new Set(waiters.filter(({ id }) => asked.has(id)).map(({ call }) => call));
    for (const call of calls) {
      try {
        call.spend(source);
      } catch (error) {
        for (const waiter of waiters) if (waiter.call === call && asked.has(waiter.id)) waiter.reject(error);
      }
    }
    const payers = new Set([...calls].flatMap(({ caller, onBehalfOf }) => [...(onBehalfOf?.() ?? [caller])]));
    return { ...ownCall(closed), onBehalfOf: () => payers };
  }

  async function run(): Promise<void> {
    isRunning = true;
    for (await setImmediate(); waiters.length > 0; await setImmediate()) {
      const ids = withOthersInDemand([...new Set(waiters.map(({ id }) => id))]);
      await Promise.all(chunks(ids, batchSize).map((batch) => fetchBatch(batch, charge(batch))));
    }
    isRunning = false;
  }

  return async (id, call) => {
    if (isRefused(id)) throw refusal(id);
    askedAtMs.set(id, clock.now());
    return (
      freshAnswer(id) ??
      new Promise((resolve, reject) => {
        waiters.push({ id, call, resolve, reject });
        if (!isRunning) void run();
      })
    );
  };
}

function chunks<T>(items: readonly T[], size: number): T[][] {
  const parts: T[][] = [];
  for (let start = 0; start < items.length; start += size) parts.push(items.slice(start, start + size));
  return parts;
}
