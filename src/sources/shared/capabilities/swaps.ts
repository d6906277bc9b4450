import type { OnchainRef } from '../../../domain/address.ts';
import type { Call } from '../../../domain/call.ts';
import type { Chain } from '../../../domain/chains.ts';
import type { Sourced } from '../../../domain/provenance.ts';
import type { SourceName } from '../../../domain/source-name.ts';
import type { SwapFacts } from '../../../domain/swap.ts';
import type { Listing, VendorPage } from './onchain.ts';

/** The sources that a replica which knows only version 1 of the swap feed's messages can name. */
export const FEED_V1_SOURCES: readonly SourceName[] = ['LP_INTELLIGENCE', 'GECKOTERMINAL'];

export interface SwapPage extends VendorPage<SwapFacts> {
  /** From a source that searches by block: the oldest block whose swaps have all been given, and its time. */
  readonly searchedFrom?: { readonly block: number; readonly timeMs: number };
  /** From a source that knows it: no reorganisation can reach a swap before this time. */
  readonly finalToMs?: number;
}

export interface PoolSwaps extends Listing<OnchainRef, SwapFacts> {
  /** Newest first. A page whose search stopped at its bound has a `SCAN_LIMIT` warning, and a cursor to go on from. */
  page(pool: OnchainRef, cursor: string | null, size: number, call: Call): Promise<Sourced<SwapPage>>;
  /** How often new swaps are worth polling for. */
  readonly refreshMs: number;
  /** Whether it has every swap of a pool, back to the first. */
  readonly complete: boolean;
  /** For a source whose swaps have a `blockHash`: the hash at this height now, or null if it has no such block yet. */
  blockHash?(chain: Chain, block: number, call: Call): Promise<string | null>;
  /** For a source that can start anywhere: the cursor of the page that begins with this block. */
  cursorAt?(block: number): string;
  /** For a source whose swaps lack it: who sent the transaction. */
  initiator?(swap: SwapFacts, call: Call): Promise<string | null>;
}

export interface SwapCapabilities {
  poolSwaps: PoolSwaps;
  /** Newest first, by the sender of the transaction. */
  accountSwaps: Listing<OnchainRef, SwapFacts>;
}
