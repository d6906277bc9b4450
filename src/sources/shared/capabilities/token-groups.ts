import type { Call } from '../../../domain/call.ts';
import type { Chain } from '../../../domain/chains.ts';
import type { Decimal } from '../../../domain/decimal.ts';
import type { Protocol, TokenFacts } from '../../../domain/onchain.ts';
import type { Sourced } from '../../../domain/provenance.ts';
import type { Listing, TokenTrading } from './onchain.ts';

/** Tokens that a vendor files together, on any number of chains. */
export interface TokenGroup {
  readonly name?: string;
  readonly logoUrl?: string;
  /** A member that the vendor does not describe is a bare reference. */
  readonly tokens: readonly TokenFacts[];
}

/** Tokens that look like one asset. The likeness is the vendor's guess, so the group's symbol is no member's own. */
export interface Asset extends TokenGroup {
  readonly symbol?: string;
}

/** A curated set, such as USD stablecoins. */
export interface Basket extends TokenGroup {
  readonly slug: string;
  readonly description?: string;
}

export interface AssetQuery {
  readonly search?: string;
  /** Absent for all of the source's chains. */
  readonly chains?: readonly Chain[];
  readonly minLiquidityUsd?: Decimal;
  readonly trading?: TokenTrading;
  /** Whether an asset may hold more than one token of a chain. */
  readonly severalPerChain?: boolean;
}

/** Baskets, protocols and multi-chain assets. Only chains that the source covers may be named. */
export interface CatalogCapabilities {
  /** Deepest liquidity first. */
  assets: Listing<AssetQuery, Asset>;
  baskets: {
    list(chains: readonly Chain[] | undefined, call: Call): Promise<Sourced<readonly Basket[]>>;
    /** Takes a slug in kebab case. Null when the basket has no member on these chains. */
    find(slug: string, chains: readonly Chain[] | undefined, call: Call): Promise<Sourced<Basket | null>>;
  };
  protocols(call: Call): Promise<Sourced<readonly Protocol[]>>;
}
