import type { Client } from './client.ts';
import type { WickgateError } from './errors.ts';
import type { HistoryPage } from './history.ts';
import { childOf } from './retry.ts';

export type Warning = HistoryPage['warnings'][number];

export interface Status {
  /** Neither data nor an error has come yet. */
  readonly loading: boolean;
  /** The data may be behind, because its source or the gateway is out of reach. */
  readonly stale: boolean;
  /** The latest failure, until it is over. If it is `retryable`, it is being retried. */
  readonly error: WickgateError | undefined;
}

export const LOADING: Status = { loading: true, stale: false, error: undefined };

/** Data that keeps itself current until it, or its client, is closed. */
export interface Store<Snapshot> {
  /** Never changed in place: each change makes a new one. */
  readonly snapshot: Snapshot;
  /** Calls the listener after each change. Returns a function that removes it. */
  listen(listener: (snapshot: Snapshot) => void): () => void;
  close(): void;
}

export interface StoreWriter<Snapshot> {
  readonly store: Store<Snapshot>;
  /** Aborts when the store is closed. */
  readonly signal: AbortSignal;
  update(change: Partial<Snapshot>): void;
}

export function createStore<Snapshot>(client: Client, initial: Snapshot): StoreWriter<Snapshot> {
  const lifetime = childOf(client.closed);
  const listeners = new Set<(snapshot: Snapshot) => void>();
  let snapshot = initial;
  return {
    signal: lifetime.signal,
    update(change) {
      if (lifetime.signal.aborted) return;
      snapshot = { ...snapshot, ...change };
      for (const listener of listeners) listener(snapshot);
    },
    store: {
      get snapshot() {
        return snapshot;
      },
      listen(listener) {
        listeners.add(listener);
        return () => void listeners.delete(listener);
      },
      close: () => lifetime.abort(),
    },
  };
}
