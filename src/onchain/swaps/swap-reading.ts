import type { OnchainRef } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import type { ReplyProvenance, Sourced } from '../../domain/provenance.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import type { PoolSwaps, SwapPage } from '../../sources/shared/capabilities/swaps.ts';
import { blockOf, swapKey } from './swap-order.ts';
import type { SwapTracker } from './swap-tracker.ts';

/** A vendor's list that is cut and shorter than this was cut by age, and readings are far closer together than that. */
const MIN_CUT_LIST = 100;
/** The most blocks whose hashes one reading checks. The next goes on with the rest. */
const MAX_HASH_CHECKS = 64;

/** A pool's latest swaps, as one source lists them at one time. */
export interface SwapReading {
  /** Newest first. */
  readonly swaps: readonly SwapFacts[];
  /** It holds all that the source has from this block on. Absent if that is true of no block. */
  readonly fromBlock?: number;
  /** In a version 1 message, which holds only new swaps: the block after those that were there before. */
  readonly startBlock?: number;
  /** Whether there are older swaps that it does not hold. */
  readonly cut: boolean;
  /** Whether rows had to be left out. */
  readonly dropped: boolean;
  /** Whether the source has every swap, so that it also speaks for those that another source reported. */
  readonly complete: boolean;
  /** From a source that knows blocks' hashes: those that the chain has dropped. */
  readonly orphaned?: readonly string[];
  /** And those that were looked up and not found dropped. */
  readonly upheld?: readonly string[];
  readonly provenance: ReplyProvenance;
}

export interface ReadBounds {
  readonly pageSize: number;
  readonly maxPages: number;
}

export type SwapPages = readonly [Sourced<SwapPage>, ...Sourced<SwapPage>[]];

export function readingOf(pages: SwapPages, complete: boolean): SwapReading {
  const [{ provenance }] = pages;
  const { next, searchedFrom } = (pages.at(-1) ?? pages[0]).value;
  const swaps = [...new Map(pages.flatMap(({ value }) => value.rows).map((swap) => [swapKey(swap), swap])).values()];
  const codes = pages.flatMap(({ warnings = [] }) => warnings.map(({ code }) => code));
  const isTruncated = codes.includes('TRUNCATED');
  const oldest = swaps.at(-1);
  const isWhole = complete && next === null && !isTruncated;
  return {
    swaps,
    fromBlock: searchedFrom?.block ?? (oldest && (isWhole ? 0 : blockOf(oldest) + 1)),
    cut: next !== null || (isTruncated && swaps.length >= MIN_CUT_LIST),
    dropped: codes.includes('ROWS_DROPPED'),
    complete,
    provenance,
  };
}

/** Reads a pool's newest swaps until they meet those that the tracker knows. */
export async function readLatest(
  capability: PoolSwaps,
  pool: OnchainRef,
  tracker: SwapTracker,
  { pageSize, maxPages }: ReadBounds,
  call: Call,
): Promise<{ reading: SwapReading; pages: SwapPages }> {
  const hashes = new Map<number, string | null>();

  async function hashAt(block: number): Promise<string | null> {
    if (!hashes.has(block) && hashes.size < MAX_HASH_CHECKS) {
      hashes.set(block, (await capability.blockHash?.(pool.chain, block, call)) ?? null);
    }
    return hashes.get(block) ?? null;
  }

  /** A swap that is missing under an unchanged hash shows lag, so each such block is looked up. */
  async function withHashes(reading: SwapReading): Promise<SwapReading> {
    const upheld = new Set<string>();
    const orphaned = new Set(tracker.orphanedHashes());
    for (const { block, hash, isBelow } of tracker.doubtedBlocks(reading)) {
      const current = await hashAt(block);
      if (current === hash) orphaned.delete(hash);
      else if (current !== null) orphaned.add(hash);
      if (!orphaned.has(hash)) upheld.add(hash);
      // A block vouches for all before it.
      if (isBelow && current === hash) break;
    }
    return { ...reading, orphaned: [...orphaned], upheld: [...upheld] };
  }

  let last = await capability.page(pool, null, pageSize, call);
  for (let pages: SwapPages = [last]; ; pages = [...pages, last]) {
    const listed = readingOf(pages, capability.complete);
    const reading = capability.blockHash ? await withHashes(listed) : listed;
    const isBounded = pages.length === maxPages || last.warnings?.some(({ code }) => code === 'SCAN_LIMIT');
    if (last.value.next === null || isBounded || tracker.isMetBy(reading)) return { reading, pages };
    last = await capability.page(pool, last.value.next, pageSize, call);
  }
}
