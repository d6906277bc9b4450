import type { Runtime } from '../config/runtime.ts';
import type { Store } from '../store/store.ts';
import { createBudgets } from './budgets.ts';
import { createCircuitBreaker } from './circuit-breaker.ts';
import { createVendorErrors } from './errors.ts';
import { fetcherFactory } from './fetcher.ts';
import type { HttpClient, HttpProfile } from './http.ts';
import { createQueue } from './queue.ts';
import { createRecentFailures } from './recent-failures.ts';
import { createRedactor } from './redaction.ts';
import { createReplyReader } from './reply-reader.ts';
import { createSender } from './sender.ts';
import { createSharedPause } from './shared-pause.ts';
import { createTransport } from './transport.ts';

/** A call goes down through `fetcher` (cache, sharing), `sender` (breaker, retries), `queue` (budgets) and `transport`. */
export function createHttpClient(runtime: Runtime, store: Store, profile: HttpProfile): HttpClient {
  const errors = createVendorErrors(profile);
  const reader = createReplyReader(
    runtime.clock,
    profile,
    errors,
    createRedactor(profile.secrets, profile.baseUrl, profile.publicUrl),
  );
  const transport = createTransport(runtime, profile);
  const budgets = createBudgets(runtime, store.counters, profile);
  const breaker = createCircuitBreaker(runtime, profile.source, errors);
  const pause = createSharedPause(runtime.clock, store.cache, profile, breaker);
  const queue = createQueue(runtime, budgets, breaker, errors);
  const failures = createRecentFailures(runtime.clock);
  const send = createSender(runtime, profile, { transport, budgets, breaker, pause, queue, reader, errors });

  return {
    endpoint: fetcherFactory(runtime, profile, { send, reader, breaker, queue, failures }),
    setBudget: budgets.set,
    budgets: budgets.status,
    health() {
      const health = breaker.health();
      return health !== 'DOWN' && queue.isHoldingBack() ? 'DEGRADED' : health;
    },
    async close() {
      breaker.close();
      queue.review();
      await transport.close();
      failures.clear();
    },
  };
}
