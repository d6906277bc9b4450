export {
  type CandleFeed,
  createCandleFeed,
  type FeedListener,
  type FeedOptions,
  type FeedState,
} from './candle-feed.ts';
export {
  type Client,
  type ClientOptions,
  createClient,
  type Operation,
  type Result,
  type Sink,
  type SubscribeOptions,
} from './client.ts';
export { WickgateError } from './errors.ts';
export { forwardSubscription } from './forward-subscription.ts';
export type { Interval, Source, SwapSide } from './generated/operations.ts';
export type { Candle, Series } from './history.ts';
export { bindChart, type ChartBinding } from './lightweight-charts.ts';
export { createPositionStore, type Position, type PositionOptions, type PositionsSnapshot } from './position-store.ts';
export { priceDecimals } from './precision.ts';
export type { Status, Store, Warning } from './store.ts';
export type { Swap } from './swap-list.ts';
export { createSwapStore, type SwapOptions, type SwapsSnapshot } from './swap-store.ts';
export { createTickerStore, type Ticker, type TickersSnapshot } from './ticker-store.ts';
export { createDatafeed, type DatafeedOptions } from './tradingview.ts';
export type { Bar, Datafeed, SymbolInfo } from './tradingview-types.ts';
