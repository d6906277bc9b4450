import { cacheExchange, type KeyingConfig } from '@urql/exchange-graphcache';
import { relayPagination } from '@urql/exchange-graphcache/extras';

// A ticker is known by its symbol. Any other object without an id is kept inside its parent.
const keys = new Proxy<KeyingConfig>(
  {},
  {
    get: (_, type) => (data: { id?: string; symbol?: string }) => (type === 'Ticker' ? data.symbol : data.id) ?? null,
  },
);

export function createGraphcache() {
  const pages = relayPagination();
  return cacheExchange({
    keys,
    resolvers: {
      Query: { candles: pages, markets: pages, pools: pages, tokens: pages },
      Market: { candles: pages },
      Pool: { candles: pages, swaps: pages },
      Token: { candles: pages, pools: pages },
      Account: { positions: pages, swaps: pages },
    },
  });
}
