import type { RedisAddress } from '../../config/redis-url.ts';
import type { Runtime } from '../../config/runtime.ts';
import type { Store } from '../store.ts';
import { createRedisCache } from './cache.ts';
import { createRedisCounters } from './counters.ts';
import { createRedisFeeds } from './feeds.ts';
import { openLink } from './link.ts';

/** Resolves once Redis has answered or has failed to: a gateway also starts while Redis is down. */
export async function createRedisStore(runtime: Runtime, address: RedisAddress): Promise<Store> {
  const link = await openLink(runtime, address);
  const feeds = createRedisFeeds(runtime, link);
  return {
    counters: createRedisCounters(runtime.clock, link),
    cache: createRedisCache(link),
    feeds,
    status: () => (link.isUp() ? 'connected' : 'disconnected'),
    lastFailure: link.lastFailure,
    async close() {
      feeds.leaveAll();
      await link.close();
    },
  };
}
