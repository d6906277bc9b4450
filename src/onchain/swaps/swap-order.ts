import type { SwapFacts } from '../../domain/swap.ts';
import type { Rank } from '../lists/bookmark.ts';

/** Tells one source's swaps apart. Where it has no log index, two pools of one transaction may share an ordinal. */
export function swapKey({ pool, transactionHash, ordinal }: SwapName): string {
  return `${transactionHash}:${ordinal}:${pool.address}`;
}

export type SwapName = Pick<SwapFacts, 'transactionHash' | 'ordinal' | 'pool'>;

/** By block and, as far as the source tells, by the place within it. Time would not do: a second holds many swaps. */
export function swapRank({ blockNumber, transactionIndex, logIndex }: SwapFacts): Rank | undefined {
  if (blockNumber === undefined) return undefined;
  if (logIndex === undefined) return [Number(blockNumber)];
  return [Number(blockNumber), transactionIndex ?? 0, logIndex];
}

export function hasExactRank({ blockNumber, logIndex }: SwapFacts): boolean {
  return blockNumber !== undefined && logIndex !== undefined;
}
