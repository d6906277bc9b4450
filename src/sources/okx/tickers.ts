import { z } from 'zod';
import type { TickerRoute } from '../shared/exchange/exchange.ts';
import { tickerIn } from '../shared/exchange/ticker-fields.ts';
import { rows } from './rest.ts';

/** `volCcy24h` is in the quote currency on spot markets only. */
const spot = z.object({ instType: z.literal('SPOT').optional() });

const row = z
  .unknown()
  .refine((item) => spot.safeParse(item).success, 'expected a spot market')
  .pipe(
    tickerIn({
      id: 'instId',
      lastPrice: 'last',
      open24h: 'open24h',
      high24h: 'high24h',
      low24h: 'low24h',
      volume24h: 'vol24h',
      quoteVolume24h: 'volCcy24h',
      bid: 'bidPx',
      ask: 'askPx',
      timeMs: 'ts',
    }),
  );

export const tickers: TickerRoute = {
  request: () => ({ path: '/api/v5/market/tickers', query: { instType: 'SPOT' }, cost: { tickers: 1 } }),
  reply: rows.transform((list) => ({ rows: list })),
  row,
};

export const pushedTicker = z.tuple([row]).transform(([{ ticker }]) => ticker);
