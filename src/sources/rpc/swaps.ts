import type { Chain } from '../../domain/chains.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { PoolSwaps } from '../shared/capabilities/swaps.ts';
import type { ChainReader } from './chain-reader.ts';
import type { Chains } from './chains.ts';
import { createSwapBlocks, type SwapBlocks } from './swap-blocks.ts';
import { createSwapPages, cursorOf, type SwapPages } from './swap-pages.ts';
import { asHex } from './wire.ts';

/** A poll costs no request until the chain's next block is due. */
const REFRESH_MS = 2 * SECOND_MS;

export function createPoolSwaps(chains: Chains): PoolSwaps {
  const partsOf = memoizeWeakly((reader: ChainReader) => {
    const blocks = createSwapBlocks(reader);
    return { blocks, pages: createSwapPages(reader, blocks) };
  });
  const on = (chain: Chain): { blocks: SwapBlocks; pages: SwapPages } => partsOf(chains.of(chain));

  return {
    refreshMs: REFRESH_MS,
    complete: true,
    refuses: ({ chain }) => chains.refuses(chain),
    page: ({ chain, address }, cursor, size, call) => on(chain).pages(asHex(address), cursor, size, call),
    cursorAt: (block) => cursorOf({ block }),
    blockHash: (chain, block, call) => on(chain).blocks.hashAt(block, call),
    initiator: ({ pool, transactionHash }, call) => on(pool.chain).blocks.initiator(transactionHash, call),
  };
}
