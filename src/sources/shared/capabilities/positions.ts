import type { OnchainRef } from '../../../domain/address.ts';
import type { Call } from '../../../domain/call.ts';
import type { Chain } from '../../../domain/chains.ts';
import type {
  LiquidityRange,
  PositionFacts,
  PositionFees,
  PositionHistory,
  PositionRef,
} from '../../../domain/position.ts';
import type { Sourced } from '../../../domain/provenance.ts';
import type { SourceName } from '../../../domain/source-name.ts';
import type { Listing } from './onchain.ts';

/** The sources that offer `position` and `poolDepth`, to name when none of them is on. */
export const CHAIN_STATE_SOURCES: readonly SourceName[] = ['RPC'];

/** A position, with the parts that cost further requests. They are read as of the same block, for the same operation. */
export interface ReportedPosition extends PositionFacts {
  /** Null where the source cannot reach back so far. */
  readCreatedBlock?(): Promise<bigint | null>;
  readCreatedAtMs?(): Promise<number | null>;
  /** Rejects with the reason where it cannot be read whole. */
  readHistory?(): Promise<PositionHistory>;
}

export interface PositionQuery extends OnchainRef {
  /** What other sources list for the account, for a source that can check a position but may fail to find it. */
  suggestions?(): Promise<readonly PositionFacts[]>;
}

export interface PositionListing extends Listing<PositionQuery, ReportedPosition> {
  readonly matchedBy: 'OWNER' | 'INITIATOR';
  /** Whether it knows how many positions an account has, so that no other source can add to an empty list. */
  readonly isExact?: boolean;
  /** The list runs from high to low. */
  rankOf(position: PositionFacts): readonly number[] | undefined;
}

export interface PositionCapabilities {
  /** A list that lacks some of the account's positions says so on every page, with a `SCAN_LIMIT` warning. */
  accountPositions: PositionListing;
  /** Null where the deployment has no fees for it. */
  positionFees(position: PositionFacts, call: Call): Promise<Sourced<PositionFees | null>>;
  position: {
    /** Why it does not read the chain, as a clause; null if it does. */
    refuses(chain: Chain): string | null;
    /** The position that a `key` names, if it names one that this source can find. */
    refOf(chain: Chain, key: string): PositionRef | undefined;
    /** Null if it was never minted, or has been burnt. */
    find(ref: PositionRef, call: Call): Promise<Sourced<(ReportedPosition & { readonly owner: string }) | null>>;
  };
  poolDepth: {
    refuses(chain: Chain): string | null;
    /** Lowest first. Null for a pool that it does not know, or that has no ticks. */
    read(pool: OnchainRef, around: number, call: Call): Promise<Sourced<readonly LiquidityRange[] | null>>;
  };
}
