import { z } from 'zod';
import { GRIDS } from '../../domain/grid.ts';
import { DAY_MS, SECOND_MS } from '../../domain/time.ts';
import type { Budget, UpstreamRequest } from '../../upstream/http.ts';
import type { CandleRoute, Exchange, SeriesName } from '../shared/exchange/exchange.ts';
import { barIn, instrumentId, priceStep } from '../shared/exchange/fields.ts';
import { label } from '../shared/wire.ts';

const WINDOW_SECONDS = 2;
const PAGE_SIZE = 300;
/** The recent route holds 1,440 bars, and answers for older ones with success and no rows. Hence the margin. */
const RECENT_BARS = 1400;

const PATHS = { recent: '/api/v5/market/candles', history: '/api/v5/market/history-candles' };

/** OKX counts each route apart: 40 for recent candles, and 20 for each of the others. */
export const budgets: Budget[] = [
  { name: 'recent', limit: 36, window: WINDOW_SECONDS * SECOND_MS },
  { name: 'history', limit: 18, window: WINDOW_SECONDS * SECOND_MS },
  { name: 'instruments', limit: 18, window: WINDOW_SECONDS * SECOND_MS },
  { name: 'tickers', limit: 18, window: WINDOW_SECONDS * SECOND_MS },
];

export const rows = z.object({ code: z.literal('0'), data: z.array(z.unknown()) }).transform(({ data }) => data);

export const instruments: Exchange['instruments'] = {
  request: { path: '/api/v5/public/instruments', query: { instType: 'SPOT' }, cost: { instruments: 1 } },
  rows,
  row: z
    .object({ instId: instrumentId, baseCcy: label, quoteCcy: label, state: z.string(), tickSz: priceStep })
    .transform((row) => ({
      id: row.instId,
      base: row.baseCcy,
      quote: row.quoteCcy,
      priceStep: row.tickSz,
      active: row.state === 'live',
    })),
};

/** Pushes carry the same row. */
export const bar = barIn(
  { openTimeMs: 0, open: 1, high: 2, low: 3, close: 4, volume: 5, quoteVolume: 7, closed: 8 },
  { flag: z.enum(['0', '1']).transform((confirm) => confirm === '1') },
);

/** The recent route has twice the allowance of the other, but no seconds. */
function isRecent({ interval }: SeriesName, timeMs: number, nowMs: number): boolean {
  return interval !== 'SECOND_1' && timeMs >= nowMs - RECENT_BARS * GRIDS[interval].lengthMs;
}

function bars(route: keyof typeof PATHS, series: SeriesName, bounds: UpstreamRequest['query']): UpstreamRequest {
  const query = { instId: series.instrumentId, bar: series.intervalName, ...bounds };
  return { path: PATHS[route], query, route, cost: { [route]: 1 } };
}

/** `after` asks for older rows and `before` for newer ones. Both leave out the bound. */
export const candles: CandleRoute = {
  pageSize: PAGE_SIZE,
  formerPageSize: 100,
  window(series, { fromMs, toMs }, nowMs) {
    const route = isRecent(series, fromMs, nowMs) ? 'recent' : 'history';
    return bars(route, series, { before: fromMs - 1, after: toMs, limit: PAGE_SIZE });
  },
  newestBefore(series, beforeMs, nowMs) {
    const bounds = { after: beforeMs, limit: 1 };
    const fromHistory = bars('history', series, bounds);
    return isRecent(series, beforeMs, nowMs) ? [bars('recent', series, bounds), fromHistory] : [fromHistory];
  },
  rows,
  bar,
  // Three months, at their shortest.
  retentionMs: { SECOND_1: 89 * DAY_MS },
};
