import type { SourceName } from '../../domain/source-name.ts';
import type { Swap, SwapFacts } from '../../domain/swap.ts';
import { blockOf, swapFingerprint } from './swap-order.ts';

export interface KnownSwap {
  /** As it was first reported. */
  readonly swap: Swap;
  readonly block: number;
  /** What each source that has listed it calls it. */
  readonly fingerprints: Map<SourceName, string>;
  blockHash?: string;
  removed: boolean;
  /** The highest block that a source had indexed when it agreed with `removed`. */
  agreedAtBlock: number;
  /** When the reading was fetched that first disagreed with `removed`. */
  doubtedAtMs?: number;
  /** For how many readings it has been open whether `removed` is right. */
  undecided: number;
}

/** The swaps that any source has listed of one pool, each once. */
export interface KnownSwaps {
  all(): readonly KnownSwap[];
  find(source: SourceName, swap: SwapFacts): KnownSwap | undefined;
  /** For each of a source's swaps, the known one that it is. */
  match(source: SourceName, swaps: readonly SwapFacts[]): (KnownSwap | undefined)[];
  /** Notes what a source calls a known swap, or else makes this one known. */
  record(source: SourceName, swap: SwapFacts, known: KnownSwap | undefined): KnownSwap;
  forgetBefore(block: number): void;
}

export function createKnownSwaps(): KnownSwaps {
  let entries: KnownSwap[] = [];
  const byFingerprint = new Map<string, KnownSwap>();
  const find: KnownSwaps['find'] = (source, swap) => byFingerprint.get(`${source}:${swapFingerprint(swap)}`);

  return {
    all: () => entries,
    find,
    match(source, swaps) {
      const unclaimed = new Set(entries.filter(({ fingerprints }) => !fingerprints.has(source)));

      /** Two sources agree on a swap's block and transaction, and number the swaps within it differently. */
      function claim(swap: SwapFacts): KnownSwap | undefined {
        const twins = [...unclaimed].filter(
          (known) => known.block === blockOf(swap) && known.swap.transactionHash === swap.transactionHash,
        );
        const live = twins.filter(({ removed }) => !removed);
        const twin = live.find((known) => known.swap.ordinal === swap.ordinal) ?? live[0] ?? twins[0];
        if (twin) unclaimed.delete(twin);
        return twin;
      }
      // Oldest first, as they were recorded.
      return swaps
        .toReversed()
        .map((swap) => find(source, swap) ?? claim(swap))
        .reverse();
    },
    record(source, swap, known) {
      const entry: KnownSwap = known ?? {
        swap: { ...swap, source },
        block: blockOf(swap),
        fingerprints: new Map(),
        removed: false,
        agreedAtBlock: 0,
        undecided: 0,
      };
      if (!known) entries.push(entry);
      entry.blockHash = swap.blockHash ?? entry.blockHash;
      if (!entry.fingerprints.has(source)) {
        const fingerprint = `${source}:${swapFingerprint(swap)}`;
        entry.fingerprints.set(source, fingerprint);
        byFingerprint.set(fingerprint, entry);
      }
      return entry;
    },
    forgetBefore(block) {
      for (const { fingerprints } of entries.filter((entry) => entry.block < block)) {
        for (const fingerprint of fingerprints.values()) byFingerprint.delete(fingerprint);
      }
      entries = entries.filter((entry) => entry.block >= block);
    },
  };
}
