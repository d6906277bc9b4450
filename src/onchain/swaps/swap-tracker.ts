import type { SourceName } from '../../domain/source-name.ts';
import type { Swap, SwapFacts } from '../../domain/swap.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import { createKnownSwaps, type KnownSwap } from './known-swaps.ts';
import { type Comparison, watermarkOf, weighEvidence } from './reorg-evidence.ts';
import { blockOf } from './swap-order.ts';
import type { SwapReading } from './swap-reading.ts';

/** At least this many of the latest swaps are watched for removal. */
const WATCHED_SWAPS = 500;
/** How much older than the first reading a swap may be and still be news, since sources index out of order. */
const LATE_SWAP_MS = 2 * MINUTE_MS;

/** For this many readings, a swap whose fate is open makes them reach back to it. */
const MAX_UNDECIDED = 20;

/** Blocks without swaps can be replaced by blocks with some, so a node's reading overlaps the last by this many. */
const OVERLAP_BLOCKS = 16;

export interface SwapChange {
  /** Newest first. Each is the very object that was once added. */
  readonly removed: readonly Swap[];
  /** Oldest first. */
  readonly added: readonly Swap[];
  /** Whether the reading reached back to what was known. */
  readonly joined: boolean;
  /** Whether it lacks a swap that its source cannot speak for. */
  readonly unconfirmed: boolean;
  /** Whether a swap may have gone or come back, which takes another reading to confirm. */
  readonly inDoubt: boolean;
  /** Whether it stops short of a swap whose fate was open, as the reading of a replica that never doubted it may. */
  readonly leavesOpen: boolean;
}

export interface DoubtedBlock {
  readonly block: number;
  readonly hash: string;
  /** Whether it is older than the reading reaches. */
  readonly isBelow: boolean;
}

/** Follows a pool's latest swaps from reading to reading, and tells a reorganisation from lag. No I/O. */
export interface SwapTracker {
  /** The first reading only marks the start, apart from the swaps that are `announced` as new. */
  apply(reading: SwapReading, announced?: readonly SwapFacts[]): SwapChange;
  /** The reading's swaps that no reading has listed before and that are not from before the start. Newest first. */
  newIn(reading: SwapReading): SwapFacts[];
  /** Takes in swaps that are older than all that it knows, to watch them too. */
  learn(source: SourceName, swaps: readonly SwapFacts[]): void;
  isRemoved(source: SourceName, swap: SwapFacts): boolean;
  /** Whether the reading goes back far enough to show all that has changed. */
  isMetBy(reading: SwapReading): boolean;
  /** The blocks whose hashes would explain where the reading differs from what is known. Newest first. */
  doubtedBlocks(reading: SwapReading): DoubtedBlock[];
  orphanedHashes(): string[];
}

/** `startMs` says when the watching began, by the source's clock, for a first reading that has no swap to go by. */
export function createSwapTracker(startMs: (reading: SwapReading) => number): SwapTracker {
  const known = createKnownSwaps();
  /** Swaps before these are not news. Absent until the first reading. */
  let start: { block: number; timeMs: number } | undefined;
  let seenToBlock = -1;
  /** A reading that lacked rows is made up for by one that reaches as far and lacks none. */
  let unread: { fromBlock: number; readings: number } | undefined;

  const isNews = (swap: SwapFacts): boolean =>
    start !== undefined && blockOf(swap) >= start.block && (swap.timeMs ?? Infinity) >= start.timeMs;
  const match = ({ provenance, swaps }: SwapReading): (KnownSwap | undefined)[] =>
    known.match(provenance.source, swaps);

  function startAt(reading: SwapReading): NonNullable<typeof start> {
    const { swaps, cut, fromBlock = 0, provenance } = reading;
    if (reading.startBlock) return { block: reading.startBlock, timeMs: -Infinity };
    const [newest] = swaps;
    const timeMs = newest?.timeMs ?? Math.min(startMs(reading), provenance.indexedAtMs ?? Infinity);
    return { block: cut ? Math.min(fromBlock, newest ? blockOf(newest) : Infinity) : 0, timeMs: timeMs - LATE_SWAP_MS };
  }

  /** Whether the swap turns out removed, or back again. A hint counts once a second reading repeats it. */
  function isOverturned(entry: KnownSwap, comparison: Comparison): boolean | 'cannot tell' {
    const { fetchedAtMs } = comparison.reading.provenance;
    const evidence = weighEvidence(entry, comparison);
    if (evidence === 'cannot tell') return evidence;
    const isReached = entry.block >= (comparison.reading.fromBlock ?? Infinity);
    if (isReached && (evidence !== 'agrees' || entry.undecided > 0)) entry.undecided++;
    if (evidence === 'silent') return false;
    if (evidence === 'hints') {
      entry.doubtedAtMs ??= fetchedAtMs;
      if (entry.doubtedAtMs === fetchedAtMs) return false;
    }
    entry.doubtedAtMs = undefined;
    // A server on a branch that the chain has left can be as far on as any other. So a change to the past stays open
    // until a reading from further on agrees with it.
    const watermark = watermarkOf(comparison.reading);
    if (evidence !== 'agrees') entry.undecided = 1;
    else if ((watermark ?? Infinity) > entry.agreedAtBlock) entry.undecided = 0;
    entry.agreedAtBlock = Math.max(entry.agreedAtBlock, watermark ?? 0);
    if (evidence !== 'agrees') entry.removed = !entry.removed;
    return evidence !== 'agrees';
  }

  function noteUnread({ dropped, fromBlock }: SwapReading): void {
    if (fromBlock === undefined) return;
    if (dropped) unread ??= { fromBlock, readings: 0 };
    if (unread && (++unread.readings > MAX_UNDECIDED || (!dropped && fromBlock <= unread.fromBlock)))
      unread = undefined;
  }

  function forgetOld({ fromBlock = Infinity }: SwapReading): void {
    if (!start || known.all().length <= 2 * WATCHED_SWAPS) return;
    const blocks = known.all().map(({ block }) => block);
    const block = Math.min(fromBlock - 1, blocks.sort((a, b) => b - a)[WATCHED_SWAPS] ?? 0);
    known.forgetBefore(block);
    start.block = Math.max(start.block, block);
  }

  function apply(given: SwapReading, announced: readonly SwapFacts[] = []): SwapChange {
    // A node that lags may still be on the branch that the chain has left.
    const swaps = given.swaps.filter(({ blockHash = '' }) => !given.orphaned?.includes(blockHash));
    const reading = { ...given, swaps };
    const matches = match(reading);
    const joined = !start || matches.some(Boolean) || (reading.fromBlock ?? Infinity) <= seenToBlock + 1;

    const listed = new Set<KnownSwap>();
    const fresh = new Set<KnownSwap>();
    let [newestBlock, unseenBlock, returnedBlock] = [-1, -1, -1];
    for (const [index, swap] of [...swaps.entries()].reverse()) {
      const entry = known.record(reading.provenance.source, swap, matches[index]);
      listed.add(entry);
      newestBlock = Math.max(newestBlock, entry.block);
      if (entry.removed) returnedBlock = Math.max(returnedBlock, entry.block);
      if (matches[index] || !(isNews(swap) || announced.includes(swap))) continue;
      fresh.add(entry);
      unseenBlock = Math.max(unseenBlock, entry.block);
    }

    const comparison = { reading, listed, newestBlock, unseenBlock, returnedBlock };
    const removed: Swap[] = [];
    let unconfirmed = false;
    for (const entry of known.all()) {
      const outcome = isOverturned(entry, comparison);
      if (outcome === 'cannot tell') unconfirmed = true;
      else if (outcome && entry.removed) removed.unshift(entry.swap);
      else if (outcome) fresh.add(entry);
    }

    for (const entry of fresh) if (entry.block <= seenToBlock) entry.undecided = 1;
    start ??= startAt(reading);
    // An empty list may be a passing fault, so its watermark is believed only where it names the blocks searched.
    if (reading.fromBlock !== undefined) seenToBlock = Math.max(seenToBlock, watermarkOf(reading) ?? -1);
    seenToBlock = Math.max(seenToBlock, newestBlock, start.block - 1);
    noteUnread(reading);
    forgetOld(reading);
    const added = [...listed].filter((entry) => fresh.has(entry)).map(({ swap }) => swap);
    const inDoubt = known
      .all()
      .some(({ doubtedAtMs, block }) => doubtedAtMs !== undefined && block >= (reading.fromBlock ?? 0));
    const { complete, orphaned, fromBlock = 0 } = reading;
    const leftOpen =
      complete && !orphaned
        ? known.all().filter(({ undecided, block }) => undecided > 1 && undecided < MAX_UNDECIDED && block < fromBlock)
        : [];
    for (const entry of leftOpen) entry.undecided = 0;
    return { removed, added, joined, unconfirmed, inDoubt, leavesOpen: leftOpen.length > 0 };
  }

  function isMetBy(reading: SwapReading): boolean {
    const { swaps, orphaned, fromBlock = Infinity } = reading;
    if (!start || fromBlock <= start.block || (swaps.length === 0 && !orphaned)) return true;
    if (unread && unread.fromBlock < fromBlock) return false;
    if (orphaned) {
      const isUnread = ({ removed, block, blockHash = '' }: KnownSwap): boolean =>
        !removed && block <= fromBlock && orphaned.includes(blockHash);
      const isVouchedFor = match(reading).some((entry) => entry && !entry.removed);
      return fromBlock <= seenToBlock - (isVouchedFor ? 0 : OVERLAP_BLOCKS) && !known.all().some(isUnread);
    }
    const isOpen = ({ undecided, block }: KnownSwap): boolean =>
      undecided > 0 && undecided < MAX_UNDECIDED && block < fromBlock;
    if (known.all().some(isOpen)) return false;
    const oldest = swaps.at(-1);
    return oldest !== undefined && fromBlock <= seenToBlock && (!isNews(oldest) || match(reading).at(-1) !== undefined);
  }

  function doubtedBlocks(reading: SwapReading): DoubtedBlock[] {
    const { swaps, fromBlock = Infinity } = reading;
    const listedHashes = new Set(swaps.map(({ blockHash }) => blockHash));
    const hashed = known
      .all()
      .flatMap(({ block, blockHash: hash, removed }) => (hash ? [{ block, hash, removed }] : []));
    const vouchedFor = hashed.filter(({ hash, removed }) => !removed && listedHashes.has(hash));
    const vouchedToBlock = Math.max(-1, ...vouchedFor.map(({ block }) => block));
    return hashed
      .filter(
        ({ hash, removed, block }) =>
          removed === listedHashes.has(hash) && (block >= fromBlock || block > vouchedToBlock),
      )
      .map(({ block, hash }) => ({ block, hash, isBelow: block < fromBlock }))
      .sort((a, b) => b.block - a.block);
  }

  return {
    apply,
    isMetBy,
    doubtedBlocks,
    newIn(reading) {
      const matches = match(reading);
      return reading.swaps.filter((swap, index) => !matches[index] && isNews(swap));
    },
    learn(source, swaps) {
      for (const swap of swaps.slice(0, Math.max(0, WATCHED_SWAPS - known.all().length))) {
        known.record(source, swap, known.find(source, swap));
        if (start) start.block = Math.min(start.block, blockOf(swap));
      }
    },
    isRemoved: (source, swap) => known.find(source, swap)?.removed ?? false,
    orphanedHashes: () => known.all().flatMap(({ removed, blockHash }) => (removed && blockHash ? [blockHash] : [])),
  };
}
