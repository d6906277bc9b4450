import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Meter } from '../domain/telemetry.ts';
import { SECOND_MS } from '../domain/time.ts';
import type { Services } from '../graphql/context.ts';
import { createOperationTimes } from './operation-times.ts';

const TRANSPORTS = ['http', 'sse', 'ws'] as const;
export type Transport = (typeof TRANSPORTS)[number];

export interface Metrics {
  readonly meter: Meter;
  /** `outcome` is `OK`, `CANCELLED` or the code of the first error. A subscription counts once, when it starts. */
  operation(transport: Transport, type: string, outcome: string, durationMs: number): void;
  /** A request or connection that was turned away before any operation was read. */
  refusal(code: string): void;
  slowReader(transport: Transport): void;
  /** In Prometheus' text format, with the gauges as they are now. */
  scrape(services: Services, connections: Readonly<Record<'sse' | 'ws', number>>): Promise<string>;
}

const LATENCY_BUCKETS_SECONDS = [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];
const OPERATION_TYPES = ['query', 'mutation', 'subscription', 'refused'];
const REFUSAL_CODES = ['UNAUTHENTICATED', 'FORBIDDEN', 'RATE_LIMITED', 'LIMIT_EXCEEDED', 'INTERNAL_SERVER_ERROR'];
const UPSTREAM_OUTCOMES = [
  'OK',
  'UPSTREAM_UNAVAILABLE',
  'UPSTREAM_RATE_LIMITED',
  'UPSTREAM_DENIED',
  'UPSTREAM_BAD_RESPONSE',
];

export function createMetrics(): Metrics {
  const registry = new Registry();
  const describe = (name: string, help: string, labelNames: string[]): ConstructorParameters<typeof Counter>[0] => ({
    name,
    help,
    labelNames,
    registers: [registry],
  });
  const counter = (name: string, help: string, ...labels: string[]): Counter =>
    new Counter(describe(`wickgate_${name}_total`, help, labels));
  const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
    new Gauge({ name, help, labelNames, registers: [registry] });
  const seconds = (name: string, help: string, ...labelNames: string[]): Histogram =>
    new Histogram({
      name: `wickgate_${name}_seconds`,
      help,
      labelNames,
      buckets: LATENCY_BUCKETS_SECONDS,
      registers: [registry],
    });

  const operations = counter('operations', 'GraphQL operations.', 'transport', 'type', 'outcome');
  const operationTimes = createOperationTimes(LATENCY_BUCKETS_SECONDS);
  const refusals = counter('refusals', 'Requests and connections turned away before any operation.', 'code');
  const slowReaders = counter('slow_readers', 'Connections closed for falling behind.', 'transport');
  const upstreamCalls = counter('upstream_calls', 'Requests to vendors.', 'source', 'outcome');
  const upstreamTime = seconds('upstream_duration', 'Time that a request to a vendor took.', 'source');
  const cacheLookups = counter('cache_lookups', 'Cache hits and misses.', 'cache', 'result');
  const streamLag = seconds('stream_lag', 'From the end of a period until its closed candle went out.', 'source');

  const budgetLeft = gauge('wickgate_budget_remaining', "What is left of a vendor's budget.", 'source', 'budget');
  const budgetLimit = gauge('wickgate_budget_limit', "The size of a vendor's budget.", 'source', 'budget');
  const health = gauge('wickgate_source_health', "1 for a source's present health.", 'source', 'health');
  const offset = gauge('wickgate_source_clock_offset_seconds', "A vendor's clock minus ours.", 'source');
  const uncertainty = gauge('wickgate_source_clock_uncertainty_seconds', 'How far off that offset may be.', 'source');
  const subscribers = gauge('wickgate_subscribers', 'Running subscriptions.', 'stream');
  const feeds = gauge('wickgate_feeds', 'Live feeds that subscribers share.', 'stream');
  const open = gauge('wickgate_connections', 'Open WebSockets and event streams.', 'transport');
  const store = gauge('wickgate_store_status', "1 for the store's present status.", 'status');
  // prom-client's default metrics start monitors that cannot be stopped, which an embedded gateway must not leave.
  const resident = gauge('process_resident_memory_bytes', 'Resident memory.');
  const heap = gauge('nodejs_heap_size_used_bytes', 'JavaScript heap in use.');
  const cpu = new Counter(describe('process_cpu_seconds_total', 'User and system CPU time.', []));

  // Prometheus sees no rise in a counter that is born at 1, so an alert would miss the first event of each kind.
  for (const transport of TRANSPORTS) {
    for (const type of OPERATION_TYPES) {
      for (const outcome of ['OK', 'INTERNAL_SERVER_ERROR']) operations.inc({ transport, type, outcome }, 0);
    }
    slowReaders.inc({ transport }, 0);
  }
  for (const code of REFUSAL_CODES) refusals.inc({ code }, 0);

  /** Plain numbers until a scrape: hashing the labels would cost more than the lookup itself. */
  const lookups: Record<Parameters<Meter['cacheLookup']>[0], { hit: number; miss: number }> = {
    candles: { hit: 0, miss: 0 },
    'shared-candles': { hit: 0, miss: 0 },
    upstream: { hit: 0, miss: 0 },
    responses: { hit: 0, miss: 0 },
  };

  const goodQueries: Record<Transport, number> = { http: 0, sse: 0, ws: 0 };

  async function scrape(services: Services, connections: Record<'sse' | 'ws', number>): Promise<string> {
    for (const transport of TRANSPORTS) {
      operations.inc({ transport, type: 'query', outcome: 'OK' }, goodQueries[transport]);
      goodQueries[transport] = 0;
    }
    const sources = await Promise.all(
      services.sources.enabled.map(async ({ definition, client }) => ({
        source: definition.name,
        state: client.health(),
        budgets: await client.budgets(),
      })),
    );
    for (const metric of [budgetLeft, budgetLimit, health, store, cpu, cacheLookups]) metric.reset();
    for (const [cache, results] of Object.entries(lookups)) {
      for (const [result, count] of Object.entries(results)) cacheLookups.inc({ cache, result }, count);
    }
    for (const { source, state, budgets } of sources) {
      health.set({ source, health: state }, 1);
      for (const outcome of UPSTREAM_OUTCOMES) upstreamCalls.inc({ source, outcome }, 0);
      const measured = services.runtime.vendorClocks.of(source).measured();
      if (measured) {
        offset.set({ source }, measured.offsetMs / SECOND_MS);
        uncertainty.set({ source }, measured.uncertaintyMs / SECOND_MS);
      }
      for (const { name, limit, remaining } of budgets) {
        budgetLeft.set({ source, budget: name }, remaining);
        budgetLimit.set({ source, budget: name }, limit);
      }
    }
    for (const [stream, stats] of Object.entries({
      candles: services.stream.stats(),
      swaps: services.onchain.stats(),
      tickers: services.markets.tickers.stats(),
    })) {
      subscribers.set({ stream }, stats.subscribers);
      feeds.set({ stream }, stats.feeds);
    }
    for (const [transport, count] of Object.entries(connections)) open.set({ transport }, count);
    store.set({ status: services.store.status() }, 1);
    const { rss, heapUsed } = process.memoryUsage();
    const { user, system } = process.cpuUsage();
    resident.set(rss);
    heap.set(heapUsed);
    cpu.inc((user + system) / 1e6);
    return `${await registry.metrics()}\n${operationTimes.text()}`;
  }

  return {
    meter: {
      upstreamCall(source, outcome, durationMs) {
        upstreamCalls.inc({ source, outcome });
        upstreamTime.observe({ source }, durationMs / SECOND_MS);
      },
      cacheLookup: (cache, hit) => void lookups[cache][hit ? 'hit' : 'miss']++,
      streamLag: (source, lagMs) => streamLag.observe({ source }, lagMs / SECOND_MS),
    },
    operation(transport, type, outcome, durationMs) {
      if (type === 'query' && outcome === 'OK') goodQueries[transport]++;
      else operations.inc({ transport, type, outcome });
      operationTimes.observe(type, durationMs / SECOND_MS);
    },
    refusal: (code) => refusals.inc({ code }),
    slowReader: (transport) => slowReaders.inc({ transport }),
    scrape,
  };
}
