import type { Call } from '../../../domain/call.ts';
import type { Decimal } from '../../../domain/decimal.ts';
import type { Interval } from '../../../domain/grid.ts';
import type { Sourced } from '../../../domain/provenance.ts';
import type { CandleSeries } from './candles.ts';

/** One market in a source's list. It is plain data, because replicas share the list through the store. */
export interface MarketRow {
  /** The vendor's id, from which the adapter can make the series and by which tickers are asked for. */
  readonly id: string;
  /** The canonical symbol without its prefix: `BTC/USDT`, `hyperliquid:BTC`. */
  readonly name: string;
  /** Other names that resolve to it. Case and the separators `/-_` do not count. */
  readonly aliases: readonly string[];
  readonly base: string | null;
  readonly quote: string | null;
  /** Searchable prose, such as a prediction market's question. */
  readonly description?: string;
  readonly priceStep: Decimal | null;
  /** False when halted, delisted or resolved. Its history can still be read. */
  readonly active: boolean;
  /** The vendor's own intervals, where they differ among its markets. */
  readonly intervals?: readonly Interval[];
}

/** When a list is loaded again. The old one serves meanwhile. */
export interface ListRenewal {
  readonly lifetimeMs: number;
  /** A name that the list lacks asks for a new one, but only when the last try is at least this old. */
  readonly afterMissMs: number;
}

/** The markets behind the prefix that is the source's name in lower case. Shared code caches, renews and shares them. */
export interface MarketListSource {
  /** Null for a list that comes from settings: it is loaded once, and not shared. */
  readonly renewal: ListRenewal | null;
  /**
   * Asks the vendor, with no cache of its own. `missing` is the name, as typed, that caused this load; a list of
   * several costly parts may use it to renew only one. A list with a `SOURCE_SKIPPED` warning is renewed early.
   */
  load(call: Call, missing?: string): Promise<Sourced<readonly MarketRow[]>>;
  /** Cheap, and makes no call. The row may have been loaded by another process. */
  series(row: MarketRow): CandleSeries;
  /** For a market that the list may lack, such as an old prediction market. Tried before a new list is asked for. */
  find?(name: string, call: Call): Promise<MarketRow | null>;
  /** For a source without tickers that has something better than the latest candle's close. */
  lastPrice?(row: MarketRow, call: Call): Promise<Sourced<Decimal | null>>;
}

export interface MarketCapabilities {
  marketList: MarketListSource;
}
