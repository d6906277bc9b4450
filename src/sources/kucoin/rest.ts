import { z } from 'zod';
import { SECOND_MS } from '../../domain/time.ts';
import type { Budget, Reply, Usage } from '../../upstream/http.ts';
import type { CandleRoute, Exchange } from '../shared/exchange/exchange.ts';
import { barIn, instrumentId, priceStep } from '../shared/exchange/fields.ts';
import { codeTrouble, type ResultCodes, statusTrouble, type Trouble } from '../shared/exchange/trouble.ts';
import { headerCount, label, unixSecondsAsMs } from '../shared/wire.ts';

const WINDOW_SECONDS = 30;
const QUOTA = 2000;
/** The part of the quota that is left unspent. */
const RESERVE = 200;
const SUCCESS = '200000';

export const budgets: Budget[] = [{ name: 'weight', limit: QUOTA - RESERVE, window: WINDOW_SECONDS * SECOND_MS }];

export function readUsage(reply: Reply): Usage[] {
  const remaining = headerCount(reply.headers['gw-ratelimit-remaining']);
  if (remaining === undefined) return [];
  return [{ budget: 'weight', remaining: Math.max(0, remaining - RESERVE), resetsInMs: resetsInMs(reply) }];
}

function resetsInMs(reply: Reply): number | undefined {
  const leftMs = headerCount(reply.headers['gw-ratelimit-reset']);
  return leftMs === undefined ? undefined : Math.min(leftMs, WINDOW_SECONDS * SECOND_MS);
}

const CODES: ResultCodes = {
  field: 'code',
  success: SUCCESS,
  kinds: { 900001: 'unknownMarket', 429000: 'throttled', 500000: 'unavailable' },
};

export function readTrouble(reply: Reply): Trouble | undefined {
  if (reply.status === 403) return statusTrouble('banned', reply, WINDOW_SECONDS);
  // The throttling code also stands for overload, and then there is no reason to wait for a fresh quota.
  const overloaded = (headerCount(reply.headers['gw-ratelimit-remaining']) ?? 0) > RESERVE;
  const waitMs = (overloaded ? undefined : resetsInMs(reply)) ?? SECOND_MS;
  return codeTrouble(CODES, reply, Math.ceil(waitMs / SECOND_MS));
}

export function dataOf<T>(data: z.ZodType<T>): z.ZodType<T> {
  return z.object({ code: z.literal(SUCCESS), data }).transform((reply) => reply.data);
}

export const instruments: Exchange['instruments'] = {
  request: { path: '/api/v2/symbols', cost: { weight: 4 } },
  rows: dataOf(z.array(z.unknown())),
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
export const row = barIn(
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
  reply: dataOf(z.array(row)),
};
