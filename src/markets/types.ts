import type * as candles from '../candles/types.ts';
import type { Runtime } from '../config/runtime.ts';
import type { Call } from '../domain/call.ts';
import type { Decimal } from '../domain/decimal.ts';
import type { PoolFacts } from '../domain/onchain.ts';
import type { Page, PageRequest } from '../domain/page.ts';
import type { Provenance, Sourced } from '../domain/provenance.ts';
import type { SourceName } from '../domain/source-name.ts';
import type { Onchain } from '../onchain/index.ts';
import type { SourceSet } from '../sources/source.ts';
import type { Store } from '../store/store.ts';

/** What can be said of a market without finding its candles, which for a token takes a call. */
export interface MarketSummary extends Omit<candles.Market, 'series' | 'intervals' | 'lastPrice'> {
  /** Only for a market in a source's list. */
  readonly instrument?: { readonly source: SourceName; readonly id: string };
  /** What a search has already learnt of its pool. */
  readonly foundPool?: FoundPool;
}

export interface Market extends MarketSummary, Pick<candles.Market, 'series' | 'intervals'> {
  /** Where the vendor has something better than the latest candle's close. */
  liveRate?(call: Call): Promise<Sourced<Decimal | null>>;
}

export interface FoundPool {
  readonly facts: PoolFacts;
  readonly provenance: Provenance;
}

export interface MarketCatalog {
  /** Rejects with `BAD_USER_INPUT`, `UNKNOWN_MARKET` or `SOURCE_NOT_CONFIGURED`. */
  resolve(symbol: string, call: Call): Promise<Market>;
  /** Like `resolve`, but an on-chain symbol is taken at its word, and costs no call. */
  summarize(symbol: string, call: Call): Promise<MarketSummary>;
  /** Best match first. */
  search(filter: { text?: string; source?: SourceName }, request: PageRequest, call: Call): Promise<Page<Market>>;
  close(): void;
}

export interface MarketParts {
  readonly runtime: Runtime;
  readonly store: Store;
  readonly sources: SourceSet;
  readonly onchain: Onchain;
  readonly history: candles.CandleHistory;
}
