import { max, min } from '../../../src/domain/decimal.ts';
import { exchange } from './exchange.ts';
import { describeConformance } from './suite/index.ts';

const refusal = (retCode) => ({ body: { retCode, retMsg: 'Refused.', result: {}, retExtInfo: {}, time: 1 } });

function openingAtPreviousClose(row, world, series) {
  const open = world.price(series, row.openTimeMs - 1);
  return { ...row, open, high: max(row.high, open), low: min(row.low, open), trades: null };
}

describeConformance({
  ...exchange('BYBIT', openingAtPreviousClose),
  title: 'Bybit',
  rolledUp: ['HOUR_8', 'WEEK_1', 'MONTH_1'],
  replies: {
    path: '/kline',
    editRows: (body, edit) => ({ ...body, result: { ...body.result, list: edit(body.result.list) } }),
    timeMsOf: (row) => Number(row[0]),
  },
  errors: [
    { title: 'an unknown symbol', reply: refusal(10001), code: 'UNKNOWN_MARKET' },
    { title: 'throttling', reply: refusal(10006), code: 'UPSTREAM_RATE_LIMITED' },
    { title: 'system load', reply: { status: 429, text: 'Too Many Requests' }, code: 'UPSTREAM_RATE_LIMITED' },
    {
      title: 'a ban',
      reply: { status: 403, text: 'access too frequent' },
      code: 'UPSTREAM_RATE_LIMITED',
      retryAfterSeconds: 600,
    },
    { title: 'a region block', reply: refusal(10009), code: 'UPSTREAM_DENIED' },
    {
      title: 'a region block by its CDN',
      reply: { status: 403, text: '{ error:The distribution is configured to block access from your country }' },
      code: 'UPSTREAM_DENIED',
    },
    {
      title: "throttling with a reset time on Bybit's clock",
      reply: { ...refusal(10006), headers: { 'x-bapi-limit-reset-timestamp': '9001' } },
      code: 'UPSTREAM_RATE_LIMITED',
      retryAfterSeconds: 9,
    },
    { title: 'a time-out', reply: refusal(10000), code: 'UPSTREAM_UNAVAILABLE' },
    { title: 'a server error', reply: refusal(10016), code: 'UPSTREAM_UNAVAILABLE' },
    { title: 'an unlisted code', reply: refusal(12345), code: 'UPSTREAM_BAD_RESPONSE' },
    {
      title: 'candles of the perpetual future',
      reply: { body: { retCode: 0, result: { category: 'linear', list: [] } } },
      code: 'UPSTREAM_BAD_RESPONSE',
    },
  ],
});
