import type { KnownSwap } from './known-swaps.ts';
import type { SwapReading } from './swap-reading.ts';

/**
 * What a reading says of a known swap. It `agrees` with what is believed, is `silent` because it does not reach the swap
 * or merely lags, `hints` at the opposite, or `proves` it. A source that leaves out swaps `cannot tell` about one that
 * only another source has listed.
 */
export type Evidence = 'agrees' | 'silent' | 'hints' | 'proves' | 'cannot tell';

/** A reading beside what was known before it. Each block is the newest of its kind, or -1. */
export interface Comparison {
  readonly reading: SwapReading;
  readonly listed: ReadonlySet<KnownSwap>;
  readonly newestBlock: number;
  /** Of a swap that no reading has listed before, which shows that this one is no copy of the past. */
  readonly unseenBlock: number;
  /** Of a listed swap that is believed to be removed. */
  readonly returnedBlock: number;
}

export function watermarkOf({ provenance }: SwapReading): number | undefined {
  return provenance.indexedToBlock === undefined ? undefined : Number(provenance.indexedToBlock);
}

export function weighEvidence(known: KnownSwap, comparison: Comparison): Evidence {
  const { reading, listed, newestBlock, unseenBlock, returnedBlock } = comparison;
  const isListed = listed.has(known);
  if (isListed !== known.removed) return 'agrees';
  if (reading.orphaned && known.blockHash) {
    if (isListed || reading.orphaned.includes(known.blockHash)) return 'proves';
    // The replica that took the reading has not looked up the block of a swap that it never heard of.
    if (reading.upheld?.includes(known.blockHash)) return 'silent';
  }

  const watermark = watermarkOf(reading);
  if (watermark !== undefined && watermark < Math.max(known.block, known.agreedAtBlock)) return 'silent';
  const isUnseenNear = unseenBlock >= known.block;
  if (isListed) return isUnseenNear ? 'proves' : 'hints';

  if (reading.dropped || known.block < (reading.fromBlock ?? Infinity)) return 'silent';
  const hasMovedOn =
    newestBlock > known.block || returnedBlock >= known.block || (watermark ?? 0) > known.agreedAtBlock;
  if (!isUnseenNear && !hasMovedOn) return 'silent';
  if (!reading.complete && !known.fingerprints.has(reading.provenance.source)) return 'cannot tell';
  return isUnseenNear ? 'proves' : 'hints';
}
