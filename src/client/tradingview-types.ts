// The part of the Charting Library's datafeed API that Wickgate fills. The library is not on npm, so its types are not.

export interface DatafeedConfiguration {
  supported_resolutions: string[];
  exchanges: { value: string; name: string; desc: string }[];
  symbols_types: { value: string; name: string }[];
}

export interface SymbolSearchResult {
  symbol: string;
  ticker: string;
  description: string;
  exchange: string;
  type: string;
}

export interface SymbolInfo {
  name: string;
  ticker: string;
  description: string;
  type: string;
  exchange: string;
  listed_exchange: string;
  session: '24x7';
  timezone: 'Etc/UTC';
  format: 'price';
  minmov: number;
  pricescale: number;
  supported_resolutions: string[];
  has_seconds: boolean;
  seconds_multipliers: string[];
  has_intraday: boolean;
  intraday_multipliers: string[];
  has_daily: boolean;
  has_weekly_and_monthly: boolean;
  monthly_multipliers: string[];
  visible_plots_set: 'ohlcv' | 'ohlc';
  volume_precision: number;
  data_status: 'streaming';
}

/** What `getBars` and `subscribeBars` need of it. */
export interface SymbolName {
  readonly name: string;
  readonly ticker?: string;
}

export interface Bar {
  /** The open time, in Unix milliseconds. */
  time: number;
  open: number;
  high: number;
  low: number;
  close: number;
  volume?: number;
}

export interface PeriodParams {
  /** Unix seconds; `to` is exclusive. */
  readonly from: number;
  readonly to: number;
  readonly countBack?: number;
  readonly firstDataRequest?: boolean;
}

type OnError = (reason: string) => void;

export interface Datafeed {
  onReady(callback: (configuration: DatafeedConfiguration) => void): void;
  searchSymbols(
    text: string,
    exchange: string,
    symbolType: string,
    onResult: (items: SymbolSearchResult[]) => void,
  ): void;
  resolveSymbol(name: string, onResolve: (info: SymbolInfo) => void, onError: OnError): void;
  getBars(
    symbol: SymbolName,
    resolution: string,
    period: PeriodParams,
    onResult: (bars: Bar[], meta: { noData: boolean }) => void,
    onError: OnError,
  ): void;
  subscribeBars(
    symbol: SymbolName,
    resolution: string,
    onTick: (bar: Bar) => void,
    listenerId: string,
    onResetCacheNeeded?: () => void,
  ): void;
  unsubscribeBars(listenerId: string): void;
}
