import type { Runtime } from '../config/runtime.ts';
import { REDIS_URL } from '../config/upstream-settings.ts';
import { createMemoryStore } from './memory-store.ts';
import type { Store } from './store.ts';

export async function createStore(runtime: Runtime): Promise<Store> {
  const address = runtime.settings.get(REDIS_URL);
  if (address === undefined) return createMemoryStore(runtime.clock);
  // Most gateways run alone, and need not pay for loading ioredis.
  const { createRedisStore } = await import('./redis/index.ts');
  return createRedisStore(runtime, address);
}
