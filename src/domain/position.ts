import type { PoolFacts } from './onchain.ts';

export interface PositionFacts {
  readonly pool: PoolFacts;
  /** Tells the positions of one account apart, and is the same on every read. */
  readonly key: string;
  readonly owner?: string;
  readonly initiator?: string;
  readonly positionManager?: string;
  readonly tokenId?: bigint;
  readonly salt?: string;
  readonly tickLower: number;
  readonly tickUpper: number;
  readonly liquidity?: bigint;
  /** What the source's fee route calls this position, where it says. */
  readonly feesId?: string;
  readonly createdAtMs?: number;
  readonly createdBlock?: bigint;
}

export interface PositionFees {
  readonly earned0Raw?: bigint;
  readonly earned1Raw?: bigint;
  readonly liquidity?: bigint;
}
