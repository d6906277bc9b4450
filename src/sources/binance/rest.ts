import { z } from 'zod';
import { MINUTE_MS } from '../../domain/time.ts';
import type { Budget, Reply, UpstreamRequest, Usage } from '../../upstream/http.ts';
import type { CandleRoute, Exchange, SeriesName } from '../shared/exchange/exchange.ts';
import { barIn, instrumentId, priceStep } from '../shared/exchange/fields.ts';
import { codeTrouble, type ResultCodes, statusTrouble, type Trouble } from '../shared/exchange/trouble.ts';
import { headerCount, label } from '../shared/wire.ts';

/** Nine tenths of Binance's 6,000, since overrunning it leads to a ban. */
const WEIGHT_PER_MINUTE = 5400;
const PAGE_SIZE = 1000;
const SHORTEST_BAN_SECONDS = 120;

export const budgets: Budget[] = [{ name: 'weight', limit: WEIGHT_PER_MINUTE, window: MINUTE_MS }];

export function readUsage(reply: Reply): Usage[] {
  const used = headerCount(reply.headers['x-mbx-used-weight-1m']);
  return used === undefined ? [] : [{ budget: 'weight', remaining: Math.max(0, WEIGHT_PER_MINUTE - used) }];
}

const CODES: ResultCodes = {
  field: 'code',
  kinds: {
    '-1121': 'unknownMarket',
    '-1003': 'throttled',
    '-1001': 'unavailable',
    '-1007': 'unavailable',
    '-1008': 'unavailable',
  },
};

export function readTrouble(reply: Reply): Trouble | undefined {
  const waitSeconds = headerCount(reply.headers['retry-after']);
  // The status comes first: a region block has code 0, and a ban has the code of plain throttling.
  if (reply.status === 451) return statusTrouble('region', reply);
  if (reply.status === 418 || reply.status === 403) {
    return statusTrouble('banned', reply, waitSeconds ?? SHORTEST_BAN_SECONDS);
  }
  return codeTrouble(CODES, reply, waitSeconds ?? 60);
}

export const instruments: Exchange['instruments'] = {
  request: { path: '/api/v3/exchangeInfo', cost: { weight: 20 } },
  rows: z.object({ symbols: z.array(z.unknown()) }).transform(({ symbols }) => symbols),
  row: z
    .object({
      symbol: instrumentId,
      baseAsset: label,
      quoteAsset: label,
      status: z.string(),
      filters: z.array(z.object({ filterType: z.string(), tickSize: priceStep })).catch([]),
    })
    .transform((row) => ({
      id: row.symbol,
      base: row.baseAsset,
      quote: row.quoteAsset,
      priceStep: row.filters.find(({ filterType }) => filterType === 'PRICE_FILTER')?.tickSize,
      active: row.status === 'TRADING',
    })),
};

const row = barIn({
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
  return { path: '/api/v3/klines', query, cost: { weight: 2 } };
}

/** Both bounds are inclusive. */
export const candles: CandleRoute = {
  pageSize: PAGE_SIZE,
  window: (series, { fromMs, toMs }) => klines(series, { startTime: fromMs, endTime: toMs - 1, limit: PAGE_SIZE }),
  newestBefore: (series, beforeMs) => [klines(series, { endTime: beforeMs - 1, limit: 1 })],
  reply: z.array(row),
};
