import { LRUCache } from 'lru-cache';

/** One endpoint's part of a source's cache. */
export interface CacheSection<T> {
  get(key: string): T | undefined;
  set(key: string, value: T, bytes: number): void;
  clear(): void;
}

export interface AnswerCache {
  section<T>(): CacheSection<T>;
}

interface Evictable {
  evict(): void;
}

const ENTRY_BYTES = 1024;

/** All sections share one bound. Each keeps its own values, and so their type; the LRU only says which must go. */
export function createAnswerCache(maxBytes: number): AnswerCache {
  const order = new LRUCache<Evictable, Evictable>({ maxSize: maxBytes, dispose: (entry) => entry.evict() });
  return {
    section<T>(): CacheSection<T> {
      const entries = new Map<string, Evictable & { readonly value: T }>();
      return {
        get(key) {
          const entry = entries.get(key);
          return entry && order.get(entry) && entry.value;
        },
        set(key, value, bytes) {
          const replaced = entries.get(key);
          if (replaced) order.delete(replaced);
          const entry = { value, evict: () => entries.delete(key) };
          order.set(entry, entry, { size: ENTRY_BYTES + key.length + bytes });
          if (order.has(entry)) entries.set(key, entry);
        },
        clear() {
          for (const entry of [...entries.values()]) order.delete(entry);
        },
      };
    },
  };
}
