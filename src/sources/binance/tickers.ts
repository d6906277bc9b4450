import { z } from 'zod';
import type { TickerRoute } from '../shared/exchange/exchange.ts';
import { tickerIn } from '../shared/exchange/ticker-fields.ts';
import { classifyTickers } from './errors.ts';
import { weighing } from './limits.ts';

export const tickers: TickerRoute = {
  // Up to 20 symbols weigh 2, and 21 weigh 40.
  batchSize: 20,
  request: (ids) => ({
    path: '/api/v3/ticker/24hr',
    query: ids.length === 1 ? { symbol: ids[0] } : { symbols: JSON.stringify(ids) },
    cost: weighing(2),
  }),
  classify: classifyTickers,
  // One `symbol` is answered with a bare row.
  reply: z.unknown().transform((body) => ({ rows: [body].flat() })),
  row: tickerIn({
    id: 'symbol',
    lastPrice: 'lastPrice',
    open24h: 'openPrice',
    high24h: 'highPrice',
    low24h: 'lowPrice',
    volume24h: 'volume',
    quoteVolume24h: 'quoteVolume',
    bid: 'bidPrice',
    ask: 'askPrice',
    timeMs: 'closeTime',
  }),
};

export const pushedTicker = tickerIn({
  id: 's',
  lastPrice: 'c',
  open24h: 'o',
  high24h: 'h',
  low24h: 'l',
  volume24h: 'v',
  quoteVolume24h: 'q',
  bid: 'b',
  ask: 'a',
  timeMs: 'C',
}).transform(({ ticker }) => ticker);
