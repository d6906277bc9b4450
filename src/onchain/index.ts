import type { Runtime } from '../config/runtime.ts';
import type { Call } from '../domain/call.ts';
import type { OnchainMarkets } from '../sources/shared/capabilities/candles.ts';
import type { SourceSet } from '../sources/source.ts';
import type { Store } from '../store/store.ts';
import { createOnchainMarkets } from './markets.ts';
import { createReaderFactory, type Reader } from './reader.ts';
import { createSwapCandles } from './swaps/swap-candles.ts';
import { createSwapFeeds, type SwapFeeds } from './swaps/swap-feeds.ts';

export interface Onchain {
  readonly markets: OnchainMarkets;
  reader(call: Call): Reader;
  readonly subscribeToSwaps: SwapFeeds['subscribe'];
  stats(): { subscribers: number; feeds: number; cachedSwaps: number };
  close(): void;
}

export function createOnchain(runtime: Runtime, store: Store, sources: SourceSet): Onchain {
  const reader = createReaderFactory(runtime, sources);
  const swapCandles = createSwapCandles(runtime, reader);
  const feeds = createSwapFeeds(runtime, store, sources);
  return {
    markets: createOnchainMarkets(reader, swapCandles.open),
    reader,
    subscribeToSwaps: feeds.subscribe,
    stats: () => ({ ...feeds.stats(), cachedSwaps: swapCandles.cachedSwaps() }),
    close: feeds.close,
  };
}
