import type { CandleHistory } from '../candles/types.ts';
import type { Runtime } from '../config/runtime.ts';
import type { Onchain } from '../onchain/index.ts';
import type { OnchainMarkets } from '../onchain/markets.ts';
import type { SourceSet } from '../sources/source.ts';
import type { Store } from '../store/store.ts';
import { createMarketCatalog as createCatalog } from './catalog.ts';
import type { MarketCatalog } from './types.ts';

export type Markets = MarketCatalog;

export interface MarketParts {
  readonly runtime: Runtime;
  readonly store: Store;
  readonly sources: SourceSet;
  readonly onchain: Onchain;
  readonly history: CandleHistory;
}

export function createMarkets({ runtime, store, sources, onchain }: MarketParts): Markets {
  return createCatalog(runtime, store, sources, onchain.markets);
}

export function createMarketCatalog(runtime: Runtime, sources: SourceSet, graph: OnchainMarkets): MarketCatalog {
  return createCatalog(runtime, {}, sources, graph);
}
