import type { FeedOptions } from '../candle-feed.ts';
import { type CandlesSnapshot, createCandleStore, LOADING_CANDLES } from '../candle-store.ts';
import {
  createPositionStore,
  LOADING_POSITIONS,
  type PositionOptions,
  type PositionsSnapshot,
} from '../position-store.ts';
import { createSwapStore, LOADING_SWAPS, type SwapOptions, type SwapsSnapshot } from '../swap-store.ts';
import { createTickerStore, LOADING_TICKERS, type TickersSnapshot } from '../ticker-store.ts';
import { useStore } from './use-store.ts';

/** A market's candles: history, then live. Null asks for nothing. */
export function useCandles(options: FeedOptions | null | undefined): CandlesSnapshot {
  return useStore(createCandleStore, options, LOADING_CANDLES);
}

/** Live prices and 24-hour figures of up to 200 markets. Null or an empty list asks for nothing. */
export function useTickers(markets: readonly string[] | null | undefined): TickersSnapshot {
  return useStore(createTickerStore, markets?.length ? markets : null, LOADING_TICKERS);
}

/** A pool's latest swaps, live. Null asks for nothing. */
export function useSwaps(options: SwapOptions | null | undefined): SwapsSnapshot {
  return useStore(createSwapStore, options, LOADING_SWAPS);
}

/** An account's Uniswap positions, read again at intervals. Null asks for nothing. */
export function usePositions(options: PositionOptions | null | undefined): PositionsSnapshot {
  return useStore(createPositionStore, options, LOADING_POSITIONS);
}
