export {
  type CandleFeed,
  createCandleFeed,
  type FeedListener,
  type FeedOptions,
  type FeedState,
} from './candle-feed.ts';
export { type Client, type ClientOptions, createClient, type Operation, type Result, type Sink } from './client.ts';
export { WickgateError } from './errors.ts';
export type { Interval, Source } from './generated/operations.ts';
export type { Candle } from './history.ts';
export { bindChart, type ChartBinding } from './lightweight-charts.ts';
export { priceDecimals } from './precision.ts';
export { createDatafeed, type DatafeedOptions } from './tradingview.ts';
export type { Bar, Datafeed, SymbolInfo } from './tradingview-types.ts';
