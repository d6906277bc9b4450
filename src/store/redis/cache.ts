import type { SharedCache } from '../store.ts';
import type { Link } from './link.ts';

const KEYS_PER_SCAN = 1000;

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
    async deleteByPrefix(prefix) {
      const pattern = `${names.key('cache', prefix).replace(/[\\*?[\]]/g, '\\$&')}*`;
      return run(async (redis) => {
        let [cursor, deleted] = ['0', 0];
        do {
          const [next, keys] = await redis.scan(cursor, 'MATCH', pattern, 'COUNT', KEYS_PER_SCAN);
          if (keys.length > 0) deleted += await redis.unlink(keys);
          cursor = next;
        } while (cursor !== '0');
        return deleted;
      });
    },
  };
}
