import type { OnchainRef } from '../../domain/address.ts';
import type { Provenance } from '../../domain/provenance.ts';
import type { ReportedPosition } from '../../sources/shared/capabilities/positions.ts';
import type { Reader } from '../reader.ts';

export interface Position extends ReportedPosition {
  /** The account whose list it can be found in again. */
  readonly account: OnchainRef;
  readonly provenance: Provenance;
}

/** Takes in what a source said, so that no other is asked for the pool and tokens that it embeds. */
export function notePosition(
  reader: Reader,
  position: ReportedPosition,
  account: OnchainRef,
  provenance: Provenance,
): Position {
  reader.pools.note(position.pool, provenance);
  return { ...position, account, provenance };
}
