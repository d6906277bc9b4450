import type { OnchainRef } from '../../../domain/address.ts';
import type { Call } from '../../../domain/call.ts';
import type { Decimal } from '../../../domain/decimal.ts';
import type { Sourced } from '../../../domain/provenance.ts';

// As in the on-chain facts, an absent field is unknown, and shares and changes are fractions.

/** The most holders that any source lists. */
export const MAX_HOLDERS = 50;

export interface Holder {
  readonly rank: number;
  readonly account: OnchainRef;
  readonly label?: string;
  readonly amount?: Decimal;
  readonly share?: Decimal;
  readonly valueUsd?: Decimal;
  readonly averageBuyPriceUsd?: Decimal;
  readonly buys?: number;
  readonly sells?: number;
  readonly realizedPnlUsd?: Decimal;
  readonly unrealizedPnlUsd?: Decimal;
  /** On the vendor's own scale, which it does not state. */
  readonly realizedPnlReported?: Decimal;
  readonly unrealizedPnlReported?: Decimal;
  readonly explorerUrl?: string;
}

export interface TopHolders {
  /** Largest first. */
  readonly holders: readonly Holder[];
  readonly updatedAtMs?: number;
}

/** What a project says about itself. */
export interface Presentation {
  readonly description?: string;
  readonly categories: readonly string[];
  readonly websites: readonly string[];
  readonly twitterHandle?: string;
  readonly telegramHandle?: string;
}

/** Each from 0 to 100. */
export type TrustScores = Readonly<Partial<Record<'pool' | 'transactions' | 'creation' | 'info' | 'holders', Decimal>>>;

export interface HolderBand {
  readonly fromRank: number;
  /** Absent for all the rest. */
  readonly toRank?: number;
  readonly share: Decimal;
}

/** About one contract. */
export interface TokenProfile extends Presentation {
  readonly discordUrl?: string;
  readonly farcasterUrl?: string;
  readonly zoraUrl?: string;
  readonly bannerUrl?: string;
  readonly trustScore?: Decimal;
  readonly trustScores?: TrustScores;
  readonly verified?: boolean;
  readonly holderCount?: number;
  readonly top10Share?: Decimal;
  readonly holderBands?: readonly HolderBand[];
  readonly holdersUpdatedAtMs?: number;
  readonly developerAddress?: string;
  readonly developerShare?: Decimal;
  readonly mintable?: boolean;
  readonly freezable?: boolean;
  readonly honeypot?: boolean;
}

export interface CoinContract {
  readonly platform: string;
  readonly address: string;
  readonly decimals?: number;
}

/** About a listed coin, across all of its chains and exchanges. */
export interface Coin extends Presentation {
  readonly coingeckoId: string;
  readonly name?: string;
  readonly symbol?: string;
  readonly logoUrl?: string;
  readonly contracts: readonly CoinContract[];
  readonly marketCapRank?: number;
  readonly priceUsd?: Decimal;
  readonly marketCapUsd?: Decimal;
  readonly fdvUsd?: Decimal;
  readonly volumeUsd24h?: Decimal;
  readonly highUsd24h?: Decimal;
  readonly lowUsd24h?: Decimal;
  readonly priceChange24h?: Decimal;
  readonly priceChange7d?: Decimal;
  readonly priceChange30d?: Decimal;
  readonly priceChange1y?: Decimal;
  readonly allTimeHighUsd?: Decimal;
  readonly allTimeHighAtMs?: number;
  readonly allTimeLowUsd?: Decimal;
  readonly allTimeLowAtMs?: number;
  readonly circulatingSupply?: Decimal;
  readonly totalSupply?: Decimal;
  readonly maxSupply?: Decimal;
  readonly updatedAtMs?: number;
}

export interface Research<Report> {
  serves(token: OnchainRef): boolean;
  /** Null for a token that the vendor does not know. */
  load(token: OnchainRef, call: Call): Promise<Sourced<Report | null>>;
}

export interface TokenResearchCapabilities {
  topHolders: Research<TopHolders>;
  tokenProfile: Research<TokenProfile>;
  coin: Research<Coin>;
}
