import type { OnchainRef } from '../../../domain/address.ts';
import type { Call } from '../../../domain/call.ts';
import type { Chain } from '../../../domain/chains.ts';
import type { Decimal } from '../../../domain/decimal.ts';
import type { PoolFacts, PoolKind, Protocol, StatsWindow, TokenFacts } from '../../../domain/onchain.ts';
import type { Sourced } from '../../../domain/provenance.ts';

/** One way to read entities by address. */
export interface Lookup<Facts> {
  /** The fields that it can fill. It is asked only for these. */
  readonly fields: readonly (keyof Facts)[];
  /** The most addresses in one `load`. */
  readonly batchSize: number;
  /** It pages through a list to find an entity, so it is the last resort. */
  readonly scans?: boolean;
  /** It knows no entity that the source's other lookups lack, so it is never asked whether one exists. */
  readonly supplementary?: boolean;
  serves(ref: OnchainRef): boolean;
  /**
   * Gets what is already known of each entity, all on one chain. Those that the vendor does not know are left out.
   * A scan that stops at its bound says so with a `SCAN_LIMIT` warning.
   */
  load(known: readonly Facts[], call: Call): Promise<Sourced<readonly Facts[]>>;
}

export interface VendorPage<Row> {
  readonly rows: readonly Row[];
  /** Null on the last page. A list that the vendor cuts short ends with a `TRUNCATED` warning. */
  readonly next: string | null;
}

/** One of a vendor's lists, in the vendor's order. */
export interface Listing<Query, Row> {
  /** Why the source cannot honour all of this query, as a clause ("it has no order by yield"); null if it can. */
  refuses(query: Query): string | null;
  /** `size` is a wish, and the same for every page of one walk. A cursor that the vendor rejects is `BAD_USER_INPUT`. */
  page(query: Query, cursor: string | null, size: number, call: Call): Promise<Sourced<VendorPage<Row>>>;
}

export type PoolOrder = 'TVL' | 'YIELD' | 'VOLUME' | 'TRANSACTIONS' | 'TRENDING' | 'NEWEST';

/** The tokens that one side of a pool may be. Empty means any. */
export interface TokenChoice {
  readonly tokens: readonly OnchainRef[];
  readonly baskets: readonly string[];
}

export interface PoolQuery {
  readonly chain?: Chain;
  readonly search?: string;
  readonly sideA?: TokenChoice;
  readonly sideB?: TokenChoice;
  readonly minTvlUsd?: Decimal;
  readonly protocols?: readonly string[];
  readonly excludeProtocols?: readonly string[];
  readonly kinds?: readonly PoolKind[];
  readonly excludeKinds?: readonly PoolKind[];
  /** Absent for the source's own order. */
  readonly order?: PoolOrder;
  readonly ascending?: boolean;
  /** For the orders `YIELD` and `TRENDING`. */
  readonly window?: StatsWindow;
  readonly trendingMinutes?: number;
}

/** Choices among tokens that need figures which their rows do not show. */
export interface TokenTrading {
  /** Both are exclusive. */
  readonly minSwapCount?: number;
  readonly minSwapVolumeUsd?: Decimal;
  /** The least liquidity first. */
  readonly ascending?: boolean;
}

export interface TokenQuery {
  readonly chain?: Chain;
  readonly search?: string;
  /** One address on every chain where the vendor knows it. */
  readonly address?: string;
  /** Only the vendor's curated token list. */
  readonly curated?: boolean;
  readonly minLiquidityUsd?: Decimal;
  /** Given only to `TOKEN_TRADING_FILTER_SOURCES`. */
  readonly trading?: TokenTrading;
}

export interface PoolListing extends Listing<PoolQuery, PoolFacts> {
  /** Null for a measure of the source's own. */
  defaultOrder(query: PoolQuery): PoolOrder | null;
  /** The protocols that it knows, to tell a wrong slug from a protocol without pools. Undefined if it cannot say. */
  protocols?(chain: Chain | undefined, call: Call): Promise<readonly Protocol[] | undefined>;
}

export interface OnchainCapabilities {
  /** The chains that the source has any on-chain data for. */
  chains(call: Call): Promise<readonly Chain[]>;
  /** Cheapest first. */
  poolLookups: readonly Lookup<PoolFacts>[];
  tokenLookups: readonly Lookup<TokenFacts>[];
  pools: PoolListing;
  tokens: Listing<TokenQuery, TokenFacts>;
}
