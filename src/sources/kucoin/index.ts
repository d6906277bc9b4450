import { defineExchange } from '../shared/exchange/adapter.ts';
import { classify } from './errors.ts';
import { budgets, readUsage } from './limits.ts';
import { candles, instruments } from './rest.ts';
import { createStream, USUAL_SOCKET_URL } from './stream.ts';
import { tickers } from './tickers.ts';

export const kucoin = defineExchange({
  source: 'KUCOIN',
  label: 'KuCoin',
  baseUrl: 'https://api.kucoin.com',
  socketUrl: USUAL_SOCKET_URL,
  startsAtMs: Date.UTC(2017, 0, 1),
  // KuCoin's weeks open on Thursday and it does not state where its months begin, so both are rolled up from days.
  intervals: {
    MINUTE_1: '1min',
    MINUTE_3: '3min',
    MINUTE_5: '5min',
    MINUTE_15: '15min',
    MINUTE_30: '30min',
    HOUR_1: '1hour',
    HOUR_2: '2hour',
    HOUR_4: '4hour',
    HOUR_6: '6hour',
    HOUR_8: '8hour',
    HOUR_12: '12hour',
    DAY_1: '1day',
  },
  closeGraceMs: 5000,
  busyInstrumentId: 'BTC-USDT',
  budgets,
  createUsageReader: () => readUsage,
  classify,
  candles,
  tickers,
  instruments,
  stream: createStream,
});
