import type { Runtime } from '../config/runtime.ts';
import type { Environment, Setting } from '../config/setting.ts';
import type { Call } from '../domain/call.ts';
import type { Chain } from '../domain/chains.ts';
import type { SourceName } from '../domain/source-name.ts';
import type { HttpClient, HttpProfile } from '../upstream/http.ts';
import type { ReconnectingSocket, SocketProfile } from '../upstream/socket.ts';
import type { Probe } from './probe.ts';
import type { CandleCapabilities } from './shared/capabilities/candles.ts';
import type { MarketCapabilities } from './shared/capabilities/markets.ts';
import type { NetworkCapabilities } from './shared/capabilities/networks.ts';
import type { OnchainCapabilities } from './shared/capabilities/onchain.ts';
import type { PositionCapabilities } from './shared/capabilities/positions.ts';
import type { SwapCapabilities } from './shared/capabilities/swaps.ts';
import type { TickerCapabilities } from './shared/capabilities/tickers.ts';
import type { CatalogCapabilities } from './shared/capabilities/token-groups.ts';
import type { TokenResearchCapabilities } from './shared/capabilities/token-research.ts';
import type { TrackingCapabilities } from './shared/capabilities/tracking.ts';
import type { TransferCapabilities } from './shared/capabilities/transfers.ts';

/** Everything that a source can offer. Shared code asks for a capability, never for a vendor. */
export type Capabilities = CandleCapabilities &
  MarketCapabilities &
  TickerCapabilities &
  OnchainCapabilities &
  SwapCapabilities &
  PositionCapabilities &
  CatalogCapabilities &
  TokenResearchCapabilities &
  TrackingCapabilities &
  NetworkCapabilities &
  TransferCapabilities;

export type { Probe };

/** What the operator's key is entitled to, as the vendor states it. */
export interface Plan {
  readonly name: string;
  readonly maxRowsPerRequest?: number;
  readonly historyDays?: number;
  readonly creditsLimit?: number;
  readonly creditsRemaining?: number;
}

export interface Adapter extends Partial<Capabilities> {
  readonly probes: readonly Probe[];
  plan?(call: Call): Promise<Plan | null>;
  /** Stops every timer and socket that the adapter started. */
  close?(): void;
}

/** One of a source's several servers. Each has budgets, a breaker and a cache of its own. */
export interface Server {
  /** Unique in the source and the same on every replica, such as `ethereum-1`. It is shown in quotas and metrics. */
  readonly name: string;
  /** Its name in messages. */
  readonly label: string;
  /** Used as it is, and kept secret. */
  readonly url: string;
  /** The variable that sets `url`, for remedies. */
  readonly variable: string;
}

export interface SourceEnvironment extends Runtime {
  /** Without a trailing slash. Empty for a source that has none. */
  readonly baseUrl: string;
  /** Null when the source has no socket or the operator turned it off. */
  readonly socketUrl: string | null;
  /** Whether `socketUrl` is the operator's choice rather than the vendor's default. */
  readonly socketUrlOverridden: boolean;
  readonly apiKey: string | undefined;
  /** Called once for the base URL, or once for each server, at any time. The client is closed with the source. */
  http(
    profile: Pick<HttpProfile, 'headers' | 'budgets' | 'classify' | 'readUsage' | 'readTime'>,
    server?: Server,
  ): HttpClient;
  socket(profile: Omit<SocketProfile, 'source'>): ReconnectingSocket;
}

export interface SourceDefinition {
  readonly name: SourceName;
  /** The vendor's name in messages and docs. */
  readonly label: string;
  readonly key: 'none' | 'optional' | 'required';
  /** Absent for a source that names its own servers, and so has no `<SOURCE>_BASE_URL`. */
  readonly baseUrl?: string;
  /** For a vendor whose host depends on the key or the plan: the base when the operator gives none. */
  chooseBaseUrl?(settings: Runtime['settings'], apiKey: string | undefined): string;
  /** A whole URL, or a path under the base URL for a socket on the same host. */
  readonly socketUrl?: string;
  /** Settings beyond the four that every source has. */
  readonly settings?: readonly Setting<unknown>[];
  /** Setting any of these turns the source on, as a key does. */
  readonly enabledBy?: readonly Setting<unknown>[];
  /** Throws a `StartupError` for a variable that is meant for this source but is none of its settings. */
  checkVariables?(environment: Environment): void;
  /** What the operator must set to use it, where that is not a key: `RPC_URL_<CHAIN>`. */
  readonly needs?: string;
  /** Whether it can have on-chain data for this chain. Known while the source is off, to tell if turning it on helps. */
  covers?(chain: Chain): boolean;
  /** Makes no call and opens no socket until a capability is used. */
  create(environment: SourceEnvironment): Adapter;
}

export interface Provider<T> {
  readonly source: SourceName;
  readonly label: string;
  readonly capability: T;
}

export interface SourceSet {
  /** The enabled sources that offer this, in the registry's order. */
  offering<K extends keyof Capabilities>(capability: K): Provider<Capabilities[K]>[];
  /** The error for a question that needs one of these sources: `SOURCE_NOT_CONFIGURED`, naming what to set. */
  notConfigured(what: string, candidates: readonly SourceName[]): Error;
  /** Those of these sources, on or off, that cover the chain; all of them without one. */
  covering(candidates: readonly SourceName[], chain: Chain | undefined): SourceName[];
  /** The enabled source of this name. */
  get(name: SourceName): EnabledSource | undefined;
  readonly enabled: readonly EnabledSource[];
  close(): Promise<void>;
}

export interface EnabledSource {
  readonly definition: SourceDefinition;
  readonly adapter: Adapter;
  readonly client: Pick<HttpClient, 'health' | 'budgets'>;
}
