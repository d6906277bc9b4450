import type { Clock, Stop } from '../../domain/clock.ts';

export interface Lease<T> {
  readonly value: T;
  readonly release: Stop;
}

/** Makes the shared thing. It must stop when `signal` aborts, and calls `retire` when it is of no more use. */
export type Opener<T> = (signal: AbortSignal, retire: Stop) => Promise<T>;

/** One shared thing per key, for as long as anyone holds it or waits for it. */
export interface Leases<T> {
  /** Rejects, holding nothing, if the opening fails or `signal` aborts first. */
  acquire(key: string, open: Opener<T>, signal: AbortSignal): Promise<Lease<T>>;
  size(): number;
  close(reason: Error): void;
}

interface Shared<T> {
  readonly opened: Promise<T>;
  retire(reason?: Error): void;
  holders: number;
  isOpen: boolean;
  stopLingering?: Stop;
}

export function createLeases<T>(clock: Clock, lingerMs: number): Leases<T> {
  const byKey = new Map<string, Shared<T>>();

  function share(key: string, open: Opener<T>): Shared<T> {
    const life = new AbortController();
    const retire = (reason?: Error): void => {
      if (byKey.get(key) === shared) byKey.delete(key);
      shared.stopLingering?.();
      life.abort(reason);
    };
    const opened = Promise.resolve().then(() => open(life.signal, retire));
    const shared: Shared<T> = { opened, retire, holders: 0, isOpen: false };
    byKey.set(key, shared);
    opened.then(
      () => {
        shared.isOpen = true;
      },
      () => retire(),
    );
    return shared;
  }

  function hold(key: string, shared: Shared<T>): Stop {
    shared.holders++;
    shared.stopLingering?.();
    let held = true;
    return () => {
      if (!held) return;
      held = false;
      if (--shared.holders > 0 || byKey.get(key) !== shared) return;
      if (shared.isOpen && lingerMs > 0) shared.stopLingering = clock.after(lingerMs, shared.retire);
      else shared.retire();
    };
  }

  return {
    async acquire(key, open, signal) {
      signal.throwIfAborted();
      const shared = byKey.get(key) ?? share(key, open);
      const release = hold(key, shared);
      try {
        return { value: await unlessAborted(shared.opened, signal), release };
      } catch (error) {
        release();
        throw error;
      }
    },
    size: () => byKey.size,
    close(reason) {
      for (const shared of [...byKey.values()]) shared.retire(reason);
    },
  };
}

export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
