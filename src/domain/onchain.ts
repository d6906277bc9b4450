import type { OnchainRef } from './address.ts';
import type { Decimal } from './decimal.ts';

// What one source says about an entity. An absent field is unknown to it; no field is ever a guess or a default.
// Rates and changes are fractions (0.003 is 0.3 %), and amounts are whole tokens unless their name ends in `Raw`.

export const STATS_WINDOWS = ['DAY_1', 'DAY_7', 'DAY_30', 'DAY_90'] as const;
export type StatsWindow = (typeof STATS_WINDOWS)[number];

export const POOL_KINDS = ['V3', 'V4', 'ALGEBRA', 'SLIPSTREAM'] as const;
export type PoolKind = (typeof POOL_KINDS)[number];

export interface TokenFacts extends OnchainRef {
  readonly symbol?: string;
  readonly name?: string;
  readonly decimals?: number;
  readonly logoUrl?: string;
  readonly priceUsd?: Decimal;
  readonly priceChange24h?: Decimal;
  readonly totalSupply?: Decimal;
  readonly fdvUsd?: Decimal;
  readonly marketCapUsd?: Decimal;
  /** Across all of its pools. */
  readonly liquidityUsd?: Decimal;
  readonly volumeUsd24h?: Decimal;
  readonly coingeckoId?: string;
  readonly lastTradeAtMs?: number;
  readonly launchpad?: Launchpad;
}

/** A token's way along the bonding curve that it was launched on. */
export interface Launchpad {
  readonly progress?: Decimal;
  readonly completed?: boolean;
  readonly completedAtMs?: number;
  readonly poolAddress?: string;
}

export interface Protocol {
  /** As `protocolSlug` gives it, such as `uniswap-v3`. */
  readonly slug: string;
  /** Where the vendor's id lacks the version, filters take that spelling too: `uniswap` for v3 on BNB Smart Chain. */
  readonly versionlessSlug?: string;
  readonly name?: string;
  readonly url?: string;
  readonly logoUrl?: string;
}

export interface PoolStats {
  readonly volumeUsd?: Decimal;
  readonly feesUsd?: Decimal;
  readonly feeApr?: Decimal;
  /** Deposits plus withdrawals. */
  readonly liquidityVolumeUsd?: Decimal;
  /** Deposits minus withdrawals. */
  readonly netInflowUsd?: Decimal;
}

/** A pool's trading over a recent window, seen from its base token. */
export interface PoolActivity {
  readonly windowMinutes: number;
  readonly priceChange?: Decimal;
  readonly volumeUsd?: Decimal;
  readonly buyVolumeUsd?: Decimal;
  readonly sellVolumeUsd?: Decimal;
  readonly buys?: number;
  readonly sells?: number;
  readonly buyers?: number;
  readonly sellers?: number;
}

export interface PoolBalance {
  readonly amount?: Decimal;
  readonly valueUsd?: Decimal;
}

export type PoolDetails =
  | { readonly kind: 'V3' | 'SLIPSTREAM'; readonly positionManager?: string }
  | {
      readonly kind: 'V4';
      readonly positionManager?: string;
      readonly poolManager?: string;
      readonly permit2?: string;
      readonly stateView?: string;
    }
  | {
      readonly kind: 'ALGEBRA';
      readonly positionManager?: string;
      readonly deployer?: string;
      readonly version?: string;
      /** The share of the swap fee. */
      readonly communityFeeRate?: Decimal;
      readonly plugin?: { readonly address: string; readonly config?: number };
    };

/**
 * Facts from different sources are merged field by field, so all must agree on the sides: on EVM chains `token0` has
 * the lower address, and elsewhere it is the vendor's base token. Every field ending in 0 or 1 follows that.
 */
export interface PoolFacts extends OnchainRef {
  readonly name?: string;
  readonly protocol?: Protocol;
  readonly kind?: PoolKind;
  readonly details?: PoolDetails;
  readonly token0?: TokenFacts;
  readonly token1?: TokenFacts;
  /**
   * Only in a pool of three or more tokens, as Curve and Balancer have, and in the same report as `token0`: the rest,
   * with null for one that the source counts but does not name. Prices and balances are still of token0 and token1.
   */
  readonly extraTokens?: readonly (TokenFacts | null)[];
  /** Which token the `pool:` market prices. */
  readonly baseSide?: 0 | 1;
  /** Absent for a dynamic fee whose current value the source does not know. */
  readonly feeRate?: Decimal;
  readonly dynamicFee?: boolean;
  /** The zero address for a v4 pool known to have no hook. */
  readonly hook?: string;
  readonly tickSpacing?: number;
  readonly tick?: number;
  readonly sqrtPriceX96?: bigint;
  /** Token1 per token0. */
  readonly price?: Decimal;
  /** Each token's price by this pool's own trades, which in a thin pool may be far from the token's `priceUsd`. */
  readonly priceUsd0?: Decimal;
  readonly priceUsd1?: Decimal;
  /** The same in the chain's own coin. */
  readonly priceNative0?: Decimal;
  readonly priceNative1?: Decimal;
  readonly tvlUsd?: Decimal;
  readonly balance0?: PoolBalance;
  readonly balance1?: PoolBalance;
  readonly statsDay1?: PoolStats;
  readonly statsDay7?: PoolStats;
  readonly statsDay30?: PoolStats;
  readonly statsDay90?: PoolStats;
  readonly activity?: readonly PoolActivity[];
  readonly lockedLiquidityShare?: Decimal;
  readonly createdAtMs?: number;
  readonly createdBlock?: bigint;
}

/** Every token that this report names. */
export function namedTokens({ token0, token1, extraTokens = [] }: PoolFacts): TokenFacts[] {
  return [token0, token1, ...extraTokens].filter((token) => token !== undefined && token !== null);
}

export function isProtocol({ slug, versionlessSlug }: Protocol, wanted: string): boolean {
  return wanted === slug || wanted === versionlessSlug;
}

export const STATS_FACTS = {
  DAY_1: 'statsDay1',
  DAY_7: 'statsDay7',
  DAY_30: 'statsDay30',
  DAY_90: 'statsDay90',
} as const satisfies Record<StatsWindow, keyof PoolFacts>;
