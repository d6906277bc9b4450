import { LRUCache } from 'lru-cache';
import { type OnchainRef, refKey } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import type { Sourced } from '../../domain/provenance.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import type { PoolSwaps, SwapPage } from '../../sources/shared/capabilities/swaps.ts';
import type { Provider } from '../../sources/source.ts';
import { swapFingerprint } from './swap-order.ts';
import type { SwapChange } from './swap-tracker.ts';

const MAX_POOLS = 10_000;
const MAX_REMOVALS = 50_000;
const MAX_REMOVED_PER_POOL = 300;
/** How long a reply is not believed that is empty after one with swaps, or lists a swap that was dropped. */
const DISBELIEF_MS = 5 * MINUTE_MS;

interface Removal {
  readonly fingerprint: string;
  readonly untilMs: number;
}

/** What this process has learnt of pools' swaps, and a cached or lagging reply must not undo. */
export interface SwapMemory {
  note(pool: OnchainRef, change: Pick<SwapChange, 'added' | 'removed'>): void;
  /** The provider, without the swaps that were dropped, and rejecting where its list has suddenly become empty. */
  corrected(provider: Provider<PoolSwaps>): Provider<PoolSwaps>;
}

export function createSwapMemory(clock: Clock): SwapMemory {
  const removedByPool = new LRUCache<string, readonly Removal[]>({
    maxSize: MAX_REMOVALS,
    sizeCalculation: ({ length }) => length + 1,
  });
  const listedAtMs = new LRUCache<string, number>({ maxSize: MAX_POOLS, sizeCalculation: () => 1 });

  function withoutRemoved(pool: OnchainRef, reply: Sourced<SwapPage>, call: Call): Sourced<SwapPage> {
    const key = refKey(pool);
    const removed = removedByPool.peek(key);
    const recent = removed?.filter(({ untilMs }) => untilMs > clock.now()) ?? [];
    call.freshUntil?.(recent[0]?.untilMs ?? Infinity, () => removedByPool.peek(key) !== removed);
    if (recent.length === 0) return reply;
    const gone = new Set(recent.map(({ fingerprint }) => fingerprint));
    const rows = reply.value.rows.filter((swap) => !gone.has(swapFingerprint(swap)));
    return { ...reply, value: { ...reply.value, rows } };
  }

  function checkFirstPage({ source, label }: Provider<PoolSwaps>, pool: OnchainRef, reply: Sourced<SwapPage>): void {
    const key = `${source}:${refKey(pool)}`;
    const { rows, searchedFrom } = reply.value;
    if (rows.length > 0) listedAtMs.set(key, clock.now());
    else if (!searchedFrom && clock.now() - (listedAtMs.get(key) ?? -Infinity) < DISBELIEF_MS) {
      const message = `${label} lists no swaps in this pool, although it just did. Try again shortly.`;
      throw new GatewayError('UPSTREAM_UNAVAILABLE', message, { source });
    }
  }

  return {
    note(pool, { added, removed }) {
      const key = refKey(pool);
      const held = removedByPool.get(key) ?? [];
      const back = new Set(held.length > 0 ? added.map(swapFingerprint) : []);
      const kept = held.filter(({ fingerprint }) => !back.has(fingerprint));
      if (removed.length === 0 && kept.length === held.length) return;
      const untilMs = clock.now() + DISBELIEF_MS;
      const fresh = removed.map((swap) => ({ fingerprint: swapFingerprint(swap), untilMs }));
      removedByPool.set(key, [...kept, ...fresh].slice(-MAX_REMOVED_PER_POOL));
    },
    corrected: (provider) => ({
      ...provider,
      capability: {
        ...provider.capability,
        async page(pool, cursor, size, call) {
          const reply = await provider.capability.page(pool, cursor, size, call);
          if (cursor === null) checkFirstPage(provider, pool, reply);
          return withoutRemoved(pool, reply, call);
        },
      },
    }),
  };
}
