import { z } from 'zod';
import type { TickerRoute } from '../shared/exchange/exchange.ts';
import { tickerIn } from '../shared/exchange/ticker-fields.ts';
import { orUnknown, unixMs } from '../shared/wire.ts';
import { COST } from './limits.ts';
import { CATEGORY, listReply } from './rest.ts';

const row = tickerIn({
  id: 'symbol',
  lastPrice: 'lastPrice',
  open24h: 'prevPrice24h',
  high24h: 'highPrice24h',
  low24h: 'lowPrice24h',
  volume24h: 'volume24h',
  quoteVolume24h: 'turnover24h',
  bid: 'bid1Price',
  ask: 'ask1Price',
});

export const tickers: TickerRoute = {
  request: () => ({ path: '/v5/market/tickers', query: { category: CATEGORY }, cost: COST }),
  reply: listReply.transform(({ result, time }) => ({ rows: result.list, timeMs: time })),
  row,
  pushesLackBidAsk: true,
};

/** Only futures send deltas. Recordings hold one row in `data`, where the docs say a list. */
export const pushedTicker = z
  .object({
    type: z.literal('snapshot'),
    ts: orUnknown(unixMs),
    data: z.preprocess((data) => (Array.isArray(data) ? data.at(-1) : data), row),
  })
  .transform(({ ts, data }) => ({ ...data.ticker, timeMs: ts }));
