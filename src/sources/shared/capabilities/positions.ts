import type { OnchainRef } from '../../../domain/address.ts';
import type { Call } from '../../../domain/call.ts';
import type { PositionFacts, PositionFees } from '../../../domain/position.ts';
import type { Sourced } from '../../../domain/provenance.ts';
import type { Listing } from './onchain.ts';

export interface PositionCapabilities {
  /** Newest first. */
  accountPositions: Listing<OnchainRef, PositionFacts> & { readonly matchedBy: 'OWNER' | 'INITIATOR' };
  /** Null where the deployment has no fees for it. */
  positionFees(position: PositionFacts, call: Call): Promise<Sourced<PositionFees | null>>;
}
