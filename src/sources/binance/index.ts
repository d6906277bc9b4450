import { defineExchange } from '../shared/exchange/adapter.ts';
import { classify } from './errors.ts';
import { budgets, createUsageReader } from './limits.ts';
import { candles, instruments } from './rest.ts';
import { createStream } from './stream.ts';
import { tickers } from './tickers.ts';

export const binance = defineExchange({
  source: 'BINANCE',
  label: 'Binance',
  baseUrl: 'https://api.binance.com',
  socketUrl: 'wss://stream.binance.com:9443/ws',
  startsAtMs: Date.UTC(2017, 6, 1),
  intervals: {
    SECOND_1: '1s',
    MINUTE_1: '1m',
    MINUTE_3: '3m',
    MINUTE_5: '5m',
    MINUTE_15: '15m',
    MINUTE_30: '30m',
    HOUR_1: '1h',
    HOUR_2: '2h',
    HOUR_4: '4h',
    HOUR_6: '6h',
    HOUR_8: '8h',
    HOUR_12: '12h',
    DAY_1: '1d',
    WEEK_1: '1w',
    MONTH_1: '1M',
  },
  closeGraceMs: 3000,
  busyInstrumentId: 'BTCUSDT',
  budgets,
  createUsageReader,
  classify,
  serverTimeField: 'serverTime',
  candles,
  tickers,
  instruments,
  stream: createStream,
});
