import { LRUCache } from 'lru-cache';

/** One endpoint's part of a source's cache. */
export interface Shelf<T> {
  get(key: string): T | undefined;
  set(key: string, value: T, bytes: number): void;
}

export interface AnswerCache {
  shelf<T>(): Shelf<T>;
}

const ENTRY_BYTES = 1024;

/** All shelves share one bound. The LRU holds tokens, so that each shelf can keep its own type; values go with them. */
export function createAnswerCache(maxBytes: number): AnswerCache {
  const tokens = new LRUCache<string, object>({ maxSize: maxBytes });
  let shelves = 0;
  return {
    shelf<T>(): Shelf<T> {
      const prefix = `${shelves++} `;
      const values = new WeakMap<object, T>();
      return {
        get(key) {
          const token = tokens.get(prefix + key);
          return token && values.get(token);
        },
        set(key, value, bytes) {
          const token = {};
          values.set(token, value);
          tokens.set(prefix + key, token, { size: ENTRY_BYTES + key.length + bytes });
        },
      };
    },
  };
}
