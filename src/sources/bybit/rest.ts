import { z } from 'zod';
import type { UpstreamRequest } from '../../upstream/http.ts';
import type { CandleRoute, Exchange, SeriesName } from '../shared/exchange/exchange.ts';
import { barIn, instrumentId, priceStep } from '../shared/exchange/fields.ts';
import { label, orUnknown, unixMs } from '../shared/wire.ts';
import { COST } from './limits.ts';

const PAGE_SIZE = 1000;

/** Without this, the same symbol gets the figures of the perpetual future, in the same shape. */
export const CATEGORY = 'spot';

export const listReply = z.object({
  retCode: z.literal(0),
  result: z.object({ category: z.literal(CATEGORY).optional(), list: z.array(z.unknown()) }),
  time: orUnknown(unixMs),
});
const rows = listReply.transform(({ result }) => result.list);

export const instruments: Exchange['instruments'] = {
  request: { path: '/v5/market/instruments-info', query: { category: CATEGORY }, cost: COST },
  rows,
  row: z
    .object({
      symbol: instrumentId,
      baseCoin: label,
      quoteCoin: label,
      status: z.string(),
      priceFilter: orUnknown(z.object({ tickSize: priceStep })),
    })
    .transform((row) => ({
      id: row.symbol,
      base: row.baseCoin,
      quote: row.quoteCoin,
      priceStep: row.priceFilter?.tickSize,
      active: row.status === 'Trading',
    })),
};

const bar = barIn({ openTimeMs: 0, open: 1, high: 2, low: 3, close: 4, volume: 5, quoteVolume: 6 });

function kline(series: SeriesName, bounds: UpstreamRequest['query']): UpstreamRequest {
  const query = { category: CATEGORY, symbol: series.instrumentId, interval: series.intervalName, ...bounds };
  return { path: '/v5/market/kline', query, cost: COST };
}

/** Both bounds are inclusive. */
export const candles: CandleRoute = {
  pageSize: PAGE_SIZE,
  window: (series, { fromMs, toMs }) => kline(series, { start: fromMs, end: toMs - 1, limit: PAGE_SIZE }),
  newestBefore: (series, beforeMs) => [kline(series, { end: beforeMs - 1, limit: 1 })],
  rows,
  bar,
};
