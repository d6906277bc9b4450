import { z } from 'zod';
import type { TickerRoute } from '../shared/exchange/exchange.ts';
import { tickerIn } from '../shared/exchange/ticker-fields.ts';
import { orUnknown, unixMs } from '../shared/wire.ts';
import { dataOf } from './rest.ts';

const SHARED_KEYS = {
  id: 'symbol',
  change: 'changePrice',
  high24h: 'high',
  low24h: 'low',
  volume24h: 'vol',
  quoteVolume24h: 'volValue',
  bid: 'buy',
  ask: 'sell',
};

/** All markets weigh as much as one. */
export const tickers: TickerRoute = {
  request: () => ({ path: '/api/v1/market/allTickers', cost: { weight: 15 } }),
  reply: dataOf(z.object({ time: orUnknown(unixMs), ticker: z.array(z.unknown()) })).transform(({ time, ticker }) => ({
    rows: ticker,
    timeMs: time,
  })),
  row: tickerIn({ ...SHARED_KEYS, lastPrice: 'last' }),
};

export const pushedTicker = z
  .object({ data: tickerIn({ ...SHARED_KEYS, lastPrice: 'lastTradedPrice', open24h: 'open', timeMs: 'datetime' }) })
  .transform(({ data }) => data.ticker);
