import type { Call } from '../../domain/call.ts';
import type { Decimal } from '../../domain/decimal.ts';
import { GatewayError, isOutage, isUpstreamError } from '../../domain/errors.ts';
import type { Provenance } from '../../domain/provenance.ts';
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
  async function batchedTicker(market: MarketSummary, call: Call): Promise<Ticker | undefined> {
    try {
      return (await read(market, call)).ticker;
    } catch (error) {
      if (!(namesNoMarket(error) || isUpstreamError(error))) throw error;
      if (error.code !== 'UPSTREAM_RATE_LIMITED') return undefined;
      const { series } = await catalog.resolve(market.symbol, call);
      if (series[0]?.source === error.sourceName) throw error;
      return undefined;
    }
  }

  async function lastPrice(market: MarketSummary, call: Call): Promise<Decimal | null> {
    const ticker = loader.isBatched(market) ? await batchedTicker(market, call) : undefined;
    if (ticker?.lastPrice && !isStale(ticker)) return ticker.lastPrice;
    try {
      const { price, provenance } = await latestPrice(history, await catalog.resolve(market.symbol, call), call);
      refuseStale(provenance);
      return price;
    } catch (error) {
      if (ticker && isOutage(error)) refuseStale(ticker.provenance);
      throw error;
    }
  }

  return {
    ...stream,
    read: async (market, call) => (await read(market, call)).ticker,
    lastPrice,
    close() {
      life.abort();
      stream.close();
    },
  };
}

function refuseStale(provenance: readonly Provenance[]): void {
  const source = provenance.find(({ stale }) => stale)?.source;
  if (!source) return;
  const message = `${source} cannot be reached, so the latest price is not known. Try again shortly.`;
  throw new GatewayError('UPSTREAM_UNAVAILABLE', message, { source });
}
