import { createMarketCatalog } from './catalog.ts';
import { createTickers, type Tickers } from './tickers/index.ts';
import type { MarketCatalog, MarketParts } from './types.ts';

export interface Markets extends MarketCatalog {
  readonly tickers: Tickers;
}

export function createMarkets(parts: MarketParts): Markets {
  const catalog = createMarketCatalog(parts.runtime, parts.store, parts.sources, parts.onchain.markets);
  const tickers = createTickers(parts, catalog);
  return {
    ...catalog,
    tickers,
    close() {
      tickers.close();
      catalog.close();
    },
  };
}
