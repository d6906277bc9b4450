import { LRUCache } from 'lru-cache';
import type { Clock, Stop } from '../domain/clock.ts';
import type { GatewayError } from '../domain/errors.ts';
import { SECOND_MS } from '../domain/time.ts';

/** The reads that a vendor has just failed, so that they are not sent again for every viewer. */
export interface RecentFailures {
  /** Notes one failed attempt. It is remembered for no longer than an answer would have been. */
  add(key: string, error: GatewayError, lifetimeMs: number): void;
  /** Undefined after a single failed attempt, which may have been a hiccup. */
  get(key: string): GatewayError | undefined;
  delete(key: string): void;
  clear(): void;
}

interface Entry {
  readonly error: GatewayError;
  readonly repeated: boolean;
  readonly untilMs: number;
  readonly stopTimer: Stop;
}

const MEMORY_MS = 5 * SECOND_MS;
const MAX_KEYS = 10_000;

export function createRecentFailures(clock: Clock): RecentFailures {
  const entries = new LRUCache<string, Entry>({
    maxSize: MAX_KEYS,
    sizeCalculation: () => 1,
    dispose: ({ stopTimer }) => stopTimer(),
  });

  function current(key: string): Entry | undefined {
    const entry = entries.get(key);
    return entry && entry.untilMs > clock.now() ? entry : undefined;
  }

  return {
    add(key, error, lifetimeMs) {
      const forMs = Math.min(lifetimeMs, MEMORY_MS);
      // The timer ends it on time even if the wall clock is set back.
      const stopTimer = clock.after(forMs, () => entries.delete(key));
      entries.set(key, { error, repeated: current(key) !== undefined, untilMs: clock.now() + forMs, stopTimer });
    },
    get(key) {
      const entry = current(key);
      return entry?.repeated ? entry.error : undefined;
    },
    delete: (key) => void entries.delete(key),
    clear: () => entries.clear(),
  };
}
