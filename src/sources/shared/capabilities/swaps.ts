import type { OnchainRef } from '../../../domain/address.ts';
import type { SwapFacts } from '../../../domain/swap.ts';
import type { Listing } from './onchain.ts';

export interface SwapCapabilities {
  /** Newest first. */
  poolSwaps: Listing<OnchainRef, SwapFacts> & {
    /** How often new swaps are worth polling for. */
    readonly refreshMs: number;
    /** Whether paging reaches back to the pool's first swap. */
    readonly complete: boolean;
  };
  /** Newest first, by the sender of the transaction. */
  accountSwaps: Listing<OnchainRef, SwapFacts>;
}
