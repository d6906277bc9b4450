import type { Chain } from './chains.ts';
import type { PoolFacts } from './onchain.ts';

/** The protocols whose positions are NFTs of one contract on each chain. */
export const POSITION_PROTOCOLS = ['uniswap-v3', 'uniswap-v4'] as const;
export type PositionProtocol = (typeof POSITION_PROTOCOLS)[number];

export interface PositionRef {
  readonly chain: Chain;
  readonly protocol: PositionProtocol;
  readonly tokenId: bigint;
}

/** Token0, then token1, each in its smallest unit. */
export type RawAmounts = readonly [bigint, bigint];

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
  /** What collecting would pay now. */
  readonly collectable?: RawAmounts;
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

/** Sums over a position's whole life. */
export interface PositionHistory {
  readonly deposited: RawAmounts;
  /** Principal taken out of the range, collected or not. */
  readonly withdrawn: RawAmounts;
  /** Collected or not. */
  readonly fees: RawAmounts;
}

/** A stretch between two neighbouring initialised ticks. */
export interface LiquidityRange {
  readonly tickLower: number;
  readonly tickUpper: number;
  readonly liquidity: bigint;
}
