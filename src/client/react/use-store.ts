import { useMemo, useSyncExternalStore } from 'react';
import type { Client } from '../client.ts';
import type { Status, Store } from '../store.ts';
import { useClient } from './provider.ts';

type Open<Options, Snapshot> = (client: Client, options: Options) => Store<Snapshot>;

interface ExternalStore<Snapshot> {
  subscribe(onChange: () => void): () => void;
  getSnapshot(): Snapshot;
  getServerSnapshot(): Snapshot;
}

/**
 * The snapshot of a store that is open while the component is mounted. Other options mean another store, from the very
 * render that brings them, so nothing of the old one shows under the new. Without options there is no store.
 */
export function useStore<Options, Snapshot extends Status>(
  open: Open<Options, Snapshot>,
  options: Options | null | undefined,
  loading: Snapshot,
): Snapshot {
  const client = useClient();
  // Callers write their options inline, so they are compared by value.
  const key = JSON.stringify(options ?? null);
  const source = useMemo(
    () => openOnSubscribe<Options, Snapshot>(open, client, JSON.parse(key), loading),
    [open, client, key, loading],
  );
  return useSyncExternalStore(source.subscribe, source.getSnapshot, source.getServerSnapshot);
}

/** Rendering starts nothing, since React may discard a render, repeat it, or run it on a server. */
function openOnSubscribe<Options, Snapshot extends Status>(
  open: Open<Options, Snapshot>,
  client: Client,
  options: Options | null,
  loading: Snapshot,
): ExternalStore<Snapshot> {
  const initial = options === null ? { ...loading, loading: false } : loading;
  let current: Store<Snapshot> | undefined;
  return {
    subscribe(onChange) {
      if (options === null) return () => {};
      const store = open(client, options);
      store.listen(onChange);
      current = store;
      return () => {
        store.close();
        current = undefined;
      };
    },
    getSnapshot: () => current?.snapshot ?? initial,
    getServerSnapshot: () => initial,
  };
}
