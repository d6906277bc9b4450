import type { Runtime } from '../config/runtime.ts';
import type { Call } from '../domain/call.ts';
import type { SourceSet } from '../sources/source.ts';
import type { Store } from '../store/store.ts';
import { createOnchainMarkets, type OnchainMarkets } from './markets.ts';
import { createReaderFactory, type Reader } from './reader.ts';
import { createSwapCandles } from './swaps/swap-candles.ts';
import { createSwapFeeds, type SwapFeeds } from './swaps/swap-feeds.ts';
import { createSwapMemory, type SwapMemory } from './swaps/swap-memory.ts';

export interface Onchain {
  readonly markets: OnchainMarkets;
  reader(call: Call): Reader;
  readonly swapFeeds: Pick<SwapFeeds, 'subscribe' | 'isWatched'>;
  readonly swapMemory: SwapMemory;
  stats(): { subscribers: number; feeds: number; cachedSwaps: number };
  close(): void;
}

export function createOnchain(runtime: Runtime, store: Store, sources: SourceSet): Onchain {
  const reader = createReaderFactory(runtime, sources);
  const swapMemory = createSwapMemory(runtime.clock);
  const swapCandles = createSwapCandles(runtime, reader, swapMemory);
  const swapFeeds = createSwapFeeds(runtime, store, sources, swapMemory);
  return {
    markets: createOnchainMarkets(reader, swapCandles.open),
    reader,
    swapFeeds,
    swapMemory,
    stats: () => ({ ...swapFeeds.stats(), cachedSwaps: swapCandles.cachedSwaps() }),
    close: swapFeeds.close,
  };
}
