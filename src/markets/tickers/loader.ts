import { unlessAborted } from '../../domain/abort.ts';
import { type Call, reportingTo } from '../../domain/call.ts';
import { isUpstreamError } from '../../domain/errors.ts';
import { parseMarketSymbol } from '../../domain/market-symbol.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { MarketCatalog, MarketParts, MarketSummary } from '../types.ts';
import { createBatcher } from './batcher.ts';
import { readingFromBatch } from './from-batch.ts';
import { tickerFromCandles } from './from-candles.ts';
import { tickerFromLookups } from './from-lookups.ts';
import type { Reading } from './ticker.ts';

const MIN_LIFETIME_MS = 2 * SECOND_MS;
const MAX_LOOKUP_LIFETIME_MS = MINUTE_MS;

export interface TickerLoader {
  /** By the cheapest route that the market has. Markets that are asked for in one tick share requests. */
  load(market: MarketSummary, call: Call): Promise<Reading>;
  /** Whether that route takes many markets at once. */
  isBatched(market: MarketSummary): boolean;
}

export function createTickerLoader(parts: MarketParts, catalog: MarketCatalog, closed: AbortSignal): TickerLoader {
  const { sources, onchain, history } = parts;
  const { clock, vendorClocks } = parts.runtime;
  const batchers = new Map(
    sources.offering('tickers').map((provider) => [provider.source, createBatcher(clock, provider, closed)]),
  );

  /** One reader for an operation, which batches its lookups, and when the first of their replies expires. */
  const lookupsOf = memoizeWeakly((call: Call) => {
    const expiry = { atMs: clock.now() + MAX_LOOKUP_LIFETIME_MS };
    const freshUntil = (untilMs: number): void => {
      expiry.atMs = Math.min(expiry.atMs, untilMs);
    };
    return { reader: onchain.reader(reportingTo(call, freshUntil)), expiry };
  });

  const notBeforeSoon = (untilMs: number): number => Math.max(untilMs, clock.now() + MIN_LIFETIME_MS);

  async function fromCandles(symbol: string, call: Call): Promise<Reading> {
    const market = await catalog.resolve(symbol, call);
    const [series] = market.series;
    const startMs = clock.now();
    const ticker = await tickerFromCandles(
      history,
      market,
      series ? vendorClocks.of(series.source).now() : startMs,
      call,
    );
    return { ticker, freshUntilMs: notBeforeSoon(startMs + (series?.refreshMs ?? 0)) };
  }

  async function load(market: MarketSummary, call: Call): Promise<Reading> {
    const { instrument } = market;
    const batcher = instrument && batchers.get(instrument.source);
    if (batcher) return readingFromBatch(market, await unlessAborted(batcher(instrument.id, call), call.signal));

    const symbol = parseMarketSymbol(market.symbol);
    if (symbol.kind === 'listed') return fromCandles(market.symbol, call);
    const { reader, expiry } = lookupsOf(call);
    const ticker = await tickerFromLookups(reader, symbol).catch((error: unknown) => {
      // A vendor can have the candles of a pool whose lookup it answers with an error.
      if (symbol.kind === 'pool' && isUpstreamError(error) && error.code !== 'UPSTREAM_RATE_LIMITED') return null;
      throw error;
    });
    return ticker ? { ticker, freshUntilMs: notBeforeSoon(expiry.atMs) } : fromCandles(market.symbol, call);
  }

  return {
    load,
    isBatched: ({ instrument, symbol }) =>
      instrument ? batchers.has(instrument.source) : parseMarketSymbol(symbol).kind !== 'swaps',
  };
}
