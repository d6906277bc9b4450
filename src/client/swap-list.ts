import type { SwapHistoryQuery, SwapStreamSubscription } from './generated/operations.ts';

export type SwapPage = NonNullable<NonNullable<SwapHistoryQuery['pool']>['swaps']>;
export type Swap = SwapPage['nodes'][number];
type SwapUpdate = SwapStreamSubscription['swaps'];

export interface SwapList {
  /** Newest first. */
  latest(): Swap[];
  apply(update: SwapUpdate): void;
  /** Takes a new reading of the pool's latest swaps in place of the last one. */
  setHistory(page: Pick<SwapPage, 'nodes' | 'provenance'>): void;
  /** The subscription is a new one, which will send no removal for what the old one sent. */
  resubscribed(): void;
}

/** A reading of history, with the stream's messages laid over it, because either of the two may be ahead. */
export function createSwapList(limit: number): SwapList {
  let history: readonly Swap[] = [];
  /** The last word on each swap, in order of arrival. `isWatched`: a removal would reach us. */
  const updates = new Map<string, SwapUpdate & { isWatched: boolean }>();

  return {
    latest() {
      const added = [...updates.values()].filter(({ removed }) => !removed).map(({ swap }) => swap);
      const rest = history.filter(({ id }) => !updates.has(id));
      return [...added.reverse(), ...rest].sort(newestFirst).slice(0, limit);
    },

    apply(update) {
      updates.delete(update.swap.id);
      updates.set(update.swap.id, { ...update, isWatched: true });
    },

    setHistory({ nodes, provenance: [read] }) {
      history = nodes;
      const [newest] = nodes;
      const oldest = nodes[limit - 1];
      for (const [id, { swap, isWatched, provenance }] of updates) {
        const [heard] = provenance;
        const isCovered = newest !== undefined && newestFirst(swap, newest) >= 0;
        const isPastLimit = oldest !== undefined && newestFirst(swap, oldest) > 0;
        // Another source has other ids for the same swaps, so only one of the two may speak for a stretch of time.
        const isSuperseded =
          read && heard && read.source === heard.source ? !isWatched && read.fetchedAt > heard.fetchedAt : isCovered;
        if (isSuperseded || isPastLimit) updates.delete(id);
      }
    },

    resubscribed() {
      for (const update of updates.values()) update.isWatched = false;
    },
  };
}

function newestFirst(a: Swap, b: Swap): number {
  const age =
    a.blockNumber !== null && b.blockNumber !== null
      ? Number(b.blockNumber) - Number(a.blockNumber)
      : Date.parse(b.timestamp ?? '') - Date.parse(a.timestamp ?? '');
  return age || (a.logIndex !== null && b.logIndex !== null ? b.logIndex - a.logIndex : 0);
}
