import { z } from 'zod';
import { SECOND_MS } from '../../domain/time.ts';
import type { CandleRoute, Exchange } from '../shared/exchange/exchange.ts';
import { barIn, instrumentId, priceStep } from '../shared/exchange/fields.ts';
import { label, unixSecondsAsMs } from '../shared/wire.ts';
import { SUCCESS } from './errors.ts';

export function dataOf<T>(data: z.ZodType<T>): z.ZodType<T> {
  return z.object({ code: z.literal(SUCCESS), data }).transform((reply) => reply.data);
}

const rows = dataOf(z.array(z.unknown()));

export const instruments: Exchange['instruments'] = {
  request: { path: '/api/v2/symbols', cost: { weight: 4 } },
  rows,
  row: z
    .object({
      // Requests take `symbol`, which outlives a rename, and not `name`.
      symbol: instrumentId,
      baseCurrency: label,
      quoteCurrency: label,
      enableTrading: z.boolean(),
      priceIncrement: priceStep,
    })
    .transform((row) => ({
      id: row.symbol,
      base: row.baseCurrency,
      quote: row.quoteCurrency,
      priceStep: row.priceIncrement,
      active: row.enableTrading,
    })),
};

/** The close comes second. Pushes carry the same row. */
export const bar = barIn(
  { openTimeMs: 0, open: 1, close: 2, high: 3, low: 4, volume: 5, quoteVolume: 6 },
  { time: unixSecondsAsMs },
);

/** KuCoin needs both bounds, so it cannot be asked for the newest bar before a time. */
export const candles: CandleRoute = {
  // One short of KuCoin's 1,500, so that nothing is cut whether or not `endAt` is inclusive.
  pageSize: 1499,
  window: ({ instrumentId: symbol, intervalName: type }, { fromMs, toMs }) => ({
    path: '/api/v1/market/candles',
    query: { symbol, type, startAt: Math.ceil(fromMs / SECOND_MS), endAt: Math.ceil(toMs / SECOND_MS) },
    cost: { weight: 3 },
  }),
  rows,
  bar,
};
