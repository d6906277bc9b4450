import { z } from 'zod';
import type { UpstreamRequest } from '../../upstream/http.ts';
import type { CandleRoute, Exchange, SeriesName } from '../shared/exchange/exchange.ts';
import { barIn, instrumentId, priceStep } from '../shared/exchange/fields.ts';
import { label, orUnknown } from '../shared/wire.ts';
import { weighing } from './limits.ts';

const PAGE_SIZE = 1000;

/** Each of some 3,000 markets has ten filters, and decoding them all would hold up the process. */
function findPriceFilter(filters: unknown): unknown {
  return Array.isArray(filters) ? filters.find((filter) => filter?.filterType === 'PRICE_FILTER') : undefined;
}

export const instruments: Exchange['instruments'] = {
  // The permission sets, which are of no use here, are two thirds of some 16 MB.
  request: { path: '/api/v3/exchangeInfo', query: { showPermissionSets: false }, cost: weighing(20) },
  rows: z.object({ symbols: z.array(z.unknown()) }).transform(({ symbols }) => symbols),
  row: z
    .object({
      symbol: instrumentId,
      baseAsset: label,
      quoteAsset: label,
      status: z.string(),
      filters: z.preprocess(findPriceFilter, orUnknown(z.object({ tickSize: priceStep }))),
    })
    .transform((row) => ({
      id: row.symbol,
      base: row.baseAsset,
      quote: row.quoteAsset,
      priceStep: row.filters?.tickSize,
      active: row.status === 'TRADING',
    })),
};

const bar = barIn({
  openTimeMs: 0,
  open: 1,
  high: 2,
  low: 3,
  close: 4,
  volume: 5,
  quoteVolume: 7,
  trades: 8,
  takerBuyVolume: 9,
  takerBuyQuoteVolume: 10,
});

function klines(series: SeriesName, bounds: UpstreamRequest['query']): UpstreamRequest {
  const query = { symbol: series.instrumentId, interval: series.intervalName, ...bounds };
  return { path: '/api/v3/klines', query, cost: weighing(2) };
}

/** Both bounds are inclusive. */
export const candles: CandleRoute = {
  pageSize: PAGE_SIZE,
  window: (series, { fromMs, toMs }) => klines(series, { startTime: fromMs, endTime: toMs - 1, limit: PAGE_SIZE }),
  newestBefore: (series, beforeMs) => [klines(series, { endTime: beforeMs - 1, limit: 1 })],
  rows: z.array(z.unknown()),
  bar,
};
