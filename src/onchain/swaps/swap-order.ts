import type { SwapFacts } from '../../domain/swap.ts';
import type { Rank } from '../lists/bookmark.ts';

export type SwapName = Pick<SwapFacts, 'transactionHash' | 'ordinal' | 'pool'>;

/** Tells one source's swaps apart. Where it has no log index, two pools of one transaction may share an ordinal. */
export function swapKey({ pool, transactionHash, ordinal }: SwapName): string {
  return `${transactionHash}:${ordinal}:${pool.address}`;
}

/** Also tells a swap from the one that its transaction makes when a reorganisation has it run again. */
export function swapFingerprint(swap: SwapFacts): string {
  const amounts = `${swap.amountInRaw ?? swap.amountIn}:${swap.amountOutRaw ?? swap.amountOut}`;
  // Only a node's times are sure to be the same on every read.
  return `${swapKey(swap)}:${swap.blockNumber}:${amounts}:${swap.blockHash && swap.timeMs}`;
}

/** By block and by the place within it. Time would not do: a second holds many swaps. */
export function swapRank({ blockNumber, transactionIndex, logIndex, ordinal }: SwapFacts): Rank | undefined {
  if (blockNumber === undefined) return undefined;
  if (logIndex === undefined) return [Number(blockNumber), ordinal];
  return [Number(blockNumber), transactionIndex ?? 0, logIndex];
}

export function hasExactRank({ blockNumber, logIndex }: SwapFacts): boolean {
  return blockNumber !== undefined && logIndex !== undefined;
}

export function blockOf({ blockNumber }: SwapFacts): number {
  return Number(blockNumber ?? 0);
}
