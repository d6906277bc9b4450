import { z } from 'zod';
import { SECOND_MS } from '../../domain/time.ts';
import type { Budget, Reply, UpstreamRequest } from '../../upstream/http.ts';
import type { CandleRoute, Exchange, SeriesName } from '../shared/exchange/exchange.ts';
import { barIn, instrumentId, priceStep } from '../shared/exchange/fields.ts';
import { codeTrouble, type ResultCodes, statusTrouble, type Trouble } from '../shared/exchange/trouble.ts';
import { headerCount, label, orUnknown, unixMs } from '../shared/wire.ts';

const WINDOW_SECONDS = 5;
const BAN_SECONDS = 600;
const PAGE_SIZE = 1000;

/** Without this, the same symbol gets the figures of the perpetual future, in the same shape. */
export const CATEGORY = 'spot';

/** Well under Bybit's 600, since overrunning it is a ten-minute ban with no warning before it. */
export const budgets: Budget[] = [{ name: 'requests', limit: 500, window: WINDOW_SECONDS * SECOND_MS }];

const CODES: ResultCodes = {
  field: 'retCode',
  success: '0',
  kinds: {
    // This stands for any bad parameter, but the symbol is the only one that can go out of date.
    10001: 'unknownMarket',
    10006: 'throttled',
    10009: 'region',
    10000: 'unavailable',
    10016: 'unavailable',
  },
};

export function readTrouble(reply: Reply, nowMs: number): Trouble | undefined {
  if (reply.status === 403) return statusTrouble('bannedOrRegion', reply, BAN_SECONDS);
  const resetsAtMs = headerCount(reply.headers['x-bapi-limit-reset-timestamp']);
  const leftSeconds = resetsAtMs === undefined ? WINDOW_SECONDS : Math.ceil((resetsAtMs - nowMs) / SECOND_MS);
  // The timestamp is by Bybit's clock, which may not be ours.
  return codeTrouble(CODES, reply, Math.min(Math.max(leftSeconds, 1), 60));
}

export const listReply = z.object({
  retCode: z.literal(0),
  result: z.object({ category: z.literal(CATEGORY).optional(), list: z.array(z.unknown()) }),
  time: orUnknown(unixMs),
});
const rows = listReply.transform(({ result }) => result.list);

export const instruments: Exchange['instruments'] = {
  request: { path: '/v5/market/instruments-info', query: { category: CATEGORY } },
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

const row = barIn({ openTimeMs: 0, open: 1, high: 2, low: 3, close: 4, volume: 5, quoteVolume: 6 });

function kline(series: SeriesName, bounds: UpstreamRequest['query']): UpstreamRequest {
  const query = { category: CATEGORY, symbol: series.instrumentId, interval: series.intervalName, ...bounds };
  return { path: '/v5/market/kline', query };
}

/** Both bounds are inclusive. */
export const candles: CandleRoute = {
  pageSize: PAGE_SIZE,
  window: (series, { fromMs, toMs }) => kline(series, { start: fromMs, end: toMs - 1, limit: PAGE_SIZE }),
  newestBefore: (series, beforeMs) => [kline(series, { end: beforeMs - 1, limit: 1 })],
  reply: rows.pipe(z.array(row)),
};
