import { defineExchange } from '../shared/exchange/adapter.ts';
import { classify } from './errors.ts';
import { budgets, candles, instruments } from './rest.ts';
import { createStream } from './stream.ts';
import { tickers } from './tickers.ts';

export const okx = defineExchange({
  source: 'OKX',
  label: 'OKX',
  baseUrl: 'https://openapi.okx.com',
  socketUrl: 'wss://ws.okx.com/ws/v5/business',
  startsAtMs: Date.UTC(2017, 0, 1),
  // From six hours up, a name without `utc` means Hong Kong time. OKX does not state where its weeks and months
  // begin, so they are rolled up from days.
  intervals: {
    SECOND_1: '1s',
    MINUTE_1: '1m',
    MINUTE_3: '3m',
    MINUTE_5: '5m',
    MINUTE_15: '15m',
    MINUTE_30: '30m',
    HOUR_1: '1H',
    HOUR_2: '2H',
    HOUR_4: '4H',
    HOUR_6: '6Hutc',
    HOUR_12: '12Hutc',
    DAY_1: '1Dutc',
  },
  closeGraceMs: 3000,
  busyInstrumentId: 'BTC-USDT',
  budgets,
  classify,
  candles,
  tickers,
  instruments,
  stream: createStream,
});
