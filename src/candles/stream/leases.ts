import { unlessAborted } from '../../domain/abort.ts';
import { type Call, ownCall } from '../../domain/call.ts';
import type { Clock, Stop } from '../../domain/clock.ts';
import { createViewers, type Viewers } from '../../domain/viewers.ts';

export interface Lease<T> {
  readonly value: T;
  readonly release: Stop;
}

/** What a shared thing is handed as it opens. */
export interface Lifetime {
  /** It must stop when this aborts. */
  readonly signal: AbortSignal;
  /** For when it is of no more use. */
  readonly retire: Stop;
  /** For its requests, which are paid from the shares of those who hold it. */
  call(priority: Call['priority']): Call;
}

export type Opener<T> = (lifetime: Lifetime) => Promise<T>;

/** One shared thing per key, for as long as anyone holds it or waits for it. */
export interface Leases<T> {
  /** Rejects, holding nothing, if the opening fails or the call aborts first. */
  acquire(key: string, open: Opener<T>, call: Call): Promise<Lease<T>>;
  size(): number;
  close(reason: Error): void;
}

interface Shared<T> {
  readonly opened: Promise<T>;
  retire(reason?: Error): void;
  readonly viewers: Viewers;
  /** The callers behind holders that are shared things themselves. */
  readonly groups: Set<{ readonly callers: () => Iterable<string> }>;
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
    const viewers = createViewers();
    const groups: Shared<T>['groups'] = new Set();
    const inGroups = (): Iterable<string> => new Set([...groups].flatMap(({ callers }) => [...callers()]));
    const call: Lifetime['call'] = (priority) =>
      groups.size > 0
        ? { ...ownCall(life.signal, priority), onBehalfOf: inGroups }
        : viewers.call(life.signal, priority);
    const opened = Promise.resolve().then(() => open({ signal: life.signal, retire, call }));
    const shared: Shared<T> = { opened, retire, viewers, groups, holders: 0, isOpen: false };
    byKey.set(key, shared);
    opened.then(
      () => {
        shared.isOpen = true;
      },
      () => retire(),
    );
    return shared;
  }

  function hold(key: string, shared: Shared<T>, { caller, onBehalfOf }: Call): Stop {
    const group = onBehalfOf && { callers: onBehalfOf };
    if (group) shared.groups.add(group);
    const leave = group ? () => shared.groups.delete(group) : shared.viewers.add(caller);
    shared.holders++;
    shared.stopLingering?.();
    let held = true;
    return () => {
      if (!held) return;
      held = false;
      leave();
      if (--shared.holders > 0 || byKey.get(key) !== shared) return;
      if (shared.isOpen && lingerMs > 0) shared.stopLingering = clock.after(lingerMs, shared.retire);
      else shared.retire();
    };
  }

  return {
    async acquire(key, open, call) {
      const { signal } = call;
      signal.throwIfAborted();
      const shared = byKey.get(key) ?? share(key, open);
      const release = hold(key, shared, call);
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
