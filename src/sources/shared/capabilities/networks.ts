import type { OnchainRef } from '../../../domain/address.ts';
import type { Call } from '../../../domain/call.ts';
import type { Chain } from '../../../domain/chains.ts';
import type { Decimal } from '../../../domain/decimal.ts';
import type { TokenFacts } from '../../../domain/onchain.ts';
import type { Sourced } from '../../../domain/provenance.ts';

// A field of type `unknown` is the vendor's own data, whose shape is not public.

export interface Oracle {
  readonly name: string;
  readonly address: string;
  readonly decimals?: number;
}

/** Where the vendor read a piece of configuration. */
export interface ConfigOrigin {
  readonly kind?: string;
  readonly version?: string;
  readonly modifiedAtMs?: number;
}

/** What a wallet needs to add a chain, as in EIP-3085. */
export interface WalletNetwork {
  readonly evmChainId: number;
  readonly name: string;
  readonly nativeCurrency: { readonly name: string; readonly symbol: string; readonly decimals: number };
  readonly rpcUrls: readonly string[];
  readonly explorerUrls: readonly string[];
  readonly iconUrls: readonly string[];
  readonly oracles: readonly Oracle[];
  readonly origin: ConfigOrigin;
}

export interface IndexerHealth {
  readonly healthy: boolean;
  readonly checkedAtMs?: number;
  readonly database?: string;
  readonly services: unknown;
}

export interface NetworkDirectory {
  networks(call: Call): Promise<Sourced<readonly WalletNetwork[]>>;
  /** Null for a chain that the source has no configuration for. */
  oracles(chain: Chain, call: Call): Promise<readonly Oracle[] | null>;
  health(call: Call): Promise<Sourced<IndexerHealth>>;
}

export interface TokenMarketData {
  readonly priceUsd?: Decimal;
  readonly pricedAtMs?: number;
  readonly priceStale?: boolean;
  readonly priceOrigin?: string;
  readonly liquidityUsd?: Decimal;
  readonly volume24h?: Decimal;
  readonly volume7d?: Decimal;
  readonly volume30d?: Decimal;
  readonly holderCount?: number;
  readonly transferCount24h?: number;
  readonly updatedAtMs?: number;
  readonly explorerUrl?: string;
  readonly hasDodoPool?: boolean;
  readonly dodoPool?: unknown;
}

export interface ExternalReports {
  readonly coingecko?: unknown;
  readonly cmc?: unknown;
  readonly dexscreener?: unknown;
}

/** What a list's row may lack. */
export interface TokenDetails extends Pick<TokenMarketData, 'hasDodoPool' | 'dodoPool'> {
  readonly onChain?: unknown;
  readonly external?: unknown;
  readonly externalReports?: ExternalReports;
}

/** In the vendor's units, which are not public. The sides are those of `PoolFacts`. */
export interface PoolMarketData {
  readonly feeTier?: Decimal;
  readonly reserve0?: Decimal;
  readonly reserve1?: Decimal;
  readonly reserves?: unknown;
}

export interface PastPrice {
  readonly priceUsd: Decimal;
  readonly effectiveAtMs?: number;
  readonly basis: 'CANDLE' | 'SWAP';
}

export interface TokenListEntry {
  readonly token: TokenFacts;
  readonly type?: string;
  readonly familySymbol?: string;
  readonly deploymentVersion?: string;
  readonly preferredForX402?: boolean;
}

export interface SwapQuote {
  readonly amountOutRaw?: bigint;
  /** Why there is no amount. */
  readonly problem?: string;
  readonly pool?: OnchainRef;
  readonly dex?: string;
  readonly canonicalLiquidity?: unknown;
}

/** Each method gives null for a token that the source does not know. */
export interface TokenMarkets {
  /** Makes no call for a row of the source's own list. */
  marketData(token: OnchainRef, call: Call): Promise<Sourced<TokenMarketData | null>>;
  details(token: OnchainRef, call: Call): Promise<Sourced<TokenDetails | null>>;
  /** Like `marketData`. */
  poolData(pool: OnchainRef, call: Call): Promise<Sourced<PoolMarketData | null>>;
  trendingRank(token: OnchainRef, call: Call): Promise<Sourced<number | null>>;
  /** Also null when the source has no history for that time. */
  priceAt(token: OnchainRef, timeMs: number, call: Call): Promise<Sourced<PastPrice | null>>;
  pricingContext(token: OnchainRef, timeMs: number | undefined, call: Call): Promise<Sourced<unknown>>;
  tokenList(chain: Chain, call: Call): Promise<Sourced<readonly TokenListEntry[]>>;
  quote(tokenIn: OnchainRef, tokenOut: OnchainRef, amountInRaw: bigint, call: Call): Promise<Sourced<SwapQuote>>;
}

export interface TransportCounts {
  readonly total?: number;
  readonly eligible?: number;
  readonly runtimeReady?: number;
}

export interface BridgeRoutes {
  readonly routes: readonly { readonly asset: string; readonly destination: string; readonly address: string }[];
  readonly homeBridges: readonly { readonly asset: string; readonly address: string }[];
  readonly transportSummary?: unknown;
  readonly pairCounts?: TransportCounts;
  readonly origin: ConfigOrigin;
}

export interface TransportPair {
  readonly key?: string;
  readonly canonicalSymbol?: string;
  readonly mirroredSymbol?: string;
  readonly destinationChainId?: number;
  readonly eligible?: boolean;
  readonly runtimeReady?: boolean;
  readonly eligibilityBlockers?: readonly string[];
  readonly runtimeMissingRequirements?: readonly string[];
}

/** The status, metrics and preflight reports share one outline, and each fills its own part. */
export interface BridgeReport {
  readonly ok: boolean;
  readonly message?: string;
  readonly generatedAtMs?: number;
  readonly bridges?: unknown;
  readonly lanes?: unknown;
  readonly system?: unknown;
  readonly summary?: unknown;
  readonly pairCounts?: TransportCounts;
  readonly pairs?: readonly TransportPair[];
  readonly readyPairs?: readonly TransportPair[];
  readonly blockedPairs?: readonly TransportPair[];
}

export interface TokenMapping {
  readonly pairs: readonly { readonly from: OnchainRef; readonly to: OnchainRef }[];
  readonly details: unknown;
}

export interface TokenTransport {
  readonly eligible?: boolean;
  readonly runtimeReady?: boolean;
  readonly pairKey?: string;
  readonly details: unknown;
}

/** The mapping methods give null where the deployment lacks them, or has nothing for those chains. */
export interface Bridges {
  routes(call: Call): Promise<Sourced<BridgeRoutes>>;
  report(kind: 'status' | 'metrics' | 'preflight', call: Call): Promise<Sourced<BridgeReport>>;
  wrappedTokenRegistry(call: Call): Promise<Sourced<unknown>>;
  mapping(from: Chain, to: Chain, call: Call): Promise<Sourced<TokenMapping | null>>;
  /** Null if it is not mapped. Unlike `mapping`, it can answer although another token's row is unreadable. */
  counterpart(token: OnchainRef, to: Chain, call: Call): Promise<OnchainRef | null>;
  transport(token: OnchainRef, to: Chain, call: Call): Promise<Sourced<TokenTransport | null>>;
  mappedChainPairs(call: Call): Promise<Sourced<unknown>>;
  activeTransport(call: Call): Promise<Sourced<unknown>>;
}

export interface NetworkCapabilities {
  networkDirectory: NetworkDirectory;
  tokenMarkets: TokenMarkets;
  bridges: Bridges;
}
