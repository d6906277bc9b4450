import { defineExchange } from '../shared/exchange/adapter.ts';
import { classify } from './errors.ts';
import { budgets, createUsageReader } from './limits.ts';
import { candles, instruments } from './rest.ts';
import { createStream } from './stream.ts';
import { tickers } from './tickers.ts';

export const bybit = defineExchange({
  source: 'BYBIT',
  label: 'Bybit',
  baseUrl: 'https://api.bybit.com',
  socketUrl: 'wss://stream.bybit.com/v5/public/spot',
  startsAtMs: Date.UTC(2018, 0, 1),
  // Bybit does not state where its weeks and months begin, so they are rolled up from days.
  intervals: {
    MINUTE_1: '1',
    MINUTE_3: '3',
    MINUTE_5: '5',
    MINUTE_15: '15',
    MINUTE_30: '30',
    HOUR_1: '60',
    HOUR_2: '120',
    HOUR_4: '240',
    HOUR_6: '360',
    HOUR_12: '720',
    DAY_1: 'D',
  },
  closeGraceMs: 3000,
  busyInstrumentId: 'BTCUSDT',
  budgets,
  createUsageReader,
  classify,
  serverTimeField: 'time',
  candles,
  tickers,
  instruments,
  stream: createStream,
});
