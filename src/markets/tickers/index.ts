import type { Call } from '../../domain/call.ts';
import type { Decimal } from '../../domain/decimal.ts';
import { GatewayError, isUpstreamError } from '../../domain/errors.ts';
import { namesNoMarket } from '../no-market.ts';
import type { MarketCatalog, MarketParts, MarketSummary } from '../types.ts';
import { cacheTickers } from './cache.ts';
import { latestPrice } from './from-candles.ts';
import { createTickerLoader } from './loader.ts';
import { createTickerStream, type TickerStream } from './stream.ts';
import { isStale, type Ticker } from './ticker.ts';

export interface Tickers extends TickerStream {
  /** While its source is down, the last known ticker, marked stale. */
  read(market: MarketSummary, call: Call): Promise<Ticker>;
  /** Never stale, since a bare number has no way to say so. Null if no trade can be found. */
  lastPrice(market: MarketSummary, call: Call): Promise<Decimal | null>;
}

export function createTickers(parts: MarketParts, catalog: MarketCatalog): Tickers {
  const { runtime, sources, store, history } = parts;
  const life = new AbortController();
  const loader = createTickerLoader(parts, catalog, life.signal);
  const read = cacheTickers(parts, loader);
  const stream = createTickerStream({ runtime, sources, catalog, read }, store, life.signal);

  /** Undefined where the candles may know better. A source that is short of budget is not asked twice. */
  async function batchedPrice(market: MarketSummary, call: Call): Promise<Decimal | undefined> {
    try {
      const { ticker } = await read(market, call);
      return isStale(ticker) ? undefined : ticker.lastPrice;
    } catch (error) {
      if (!(namesNoMarket(error) || isUpstreamError(error))) throw error;
      if (error.code !== 'UPSTREAM_RATE_LIMITED') return undefined;
      const { series } = await catalog.resolve(market.symbol, call);
      if (series[0]?.source === error.sourceName) throw error;
      return undefined;
    }
  }

  return {
    ...stream,
    read: async (market, call) => (await read(market, call)).ticker,

    async lastPrice(market, call) {
      const batched = loader.isBatched(market) ? await batchedPrice(market, call) : undefined;
      if (batched) return batched;
      const { price, provenance } = await latestPrice(history, await catalog.resolve(market.symbol, call), call);
      const down = provenance.find(({ stale }) => stale);
      if (!down) return price;
      const message = `${down.source} cannot be reached, so the latest price is not known. Try again shortly.`;
      throw new GatewayError('UPSTREAM_UNAVAILABLE', message, { source: down.source });
    },

    close() {
      life.abort();
      stream.close();
    },
  };
}
