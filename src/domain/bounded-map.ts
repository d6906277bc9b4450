import { LRUCache } from 'lru-cache';

/** Forgets the entries used longest ago. Bounded by size, because `max` would allocate room for all of them at once. */
export function boundedMap<Value extends {}>(maxEntries: number): LRUCache<string, Value> {
  return new LRUCache<string, Value>({ maxSize: maxEntries, sizeCalculation: () => 1 });
}
