import type { Stop } from '../domain/clock.ts';
import type { Eventually } from '../domain/eventually.ts';

/**
 * State that replicas share: in memory by default, in Redis with `REDIS_URL`. No method rejects because Redis is away;
 * the replica carries on alone until it is back.
 */
export interface Store {
  readonly counters: Counters;
  /** Absent when there is no other replica to share with. */
  readonly cache?: SharedCache;
  readonly feeds: Feeds;
  status(): 'memory' | 'connected' | 'disconnected';
  /** Why Redis was last found to be away. */
  lastFailure?(): string | undefined;
  close(): Promise<void>;
}

export interface Allowance {
  readonly key: string;
  readonly limit: number;
  /** Any span of this many milliseconds, or the UTC calendar month. */
  readonly window: number | 'month';
  /** For a window that is fixed and does not slide: when the present one ends. */
  readonly untilMs?: number;
  /** For a limit that a vendor enforces: while Redis is away, each replica keeps to its share of it. */
  readonly divided?: boolean;
}

export interface Verdict {
  readonly allowed: boolean;
  readonly remaining: number;
  /** When refused: how long until the amount would fit. */
  readonly retryAfterMs: number;
}

export interface Counters {
  /** Takes the whole amount or nothing. An amount of 0 only looks, and a negative one gives back what was just taken. */
  take(allowance: Allowance, amount: number): Eventually<Verdict>;
}

export interface SharedCache {
  /** In the order of the keys; null for a miss. */
  read(keys: readonly string[]): Promise<(string | null)[]>;
  write(key: string, value: string, lifetimeMs: number): Promise<void>;
  /** Gives how many keys it deleted, or undefined if Redis was away for any part of it. */
  deleteByPrefix(prefix: string): Promise<number | undefined>;
}

/** A live upstream feed, which one replica holds for all. A process joins each key once. */
export interface FeedMember {
  readonly key: string;
  /** Called when this replica becomes the holder. What it publishes reaches every member, itself included. */
  hold(publish: (message: string) => void): Stop;
  onMessage(message: string): void;
  /** Messages may have been missed, because the holder changed or Redis was away. */
  onInterrupted(): void;
}

export interface Feeds {
  join(member: FeedMember): Stop;
}
