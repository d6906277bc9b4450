import type { SharedCache } from '../store.ts';
import type { Link } from './link.ts';

export function createRedisCache({ run, names }: Link): SharedCache {
  return {
    async read(keys) {
      if (keys.length === 0) return [];
      const values = await run((redis) => redis.mget(keys.map((key) => names.key('cache', key))));
      return values ?? keys.map(() => null);
    },
    async write(key, value, lifetimeMs) {
      if (lifetimeMs > 0) await run((redis) => redis.set(names.key('cache', key), value, 'PX', Math.ceil(lifetimeMs)));
    },
  };
}
