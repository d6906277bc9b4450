import { editData, exchange } from './exchange.ts';
import { describeConformance } from './suite/index.ts';

const refusal = (status, code, headers = {}) => ({ status, headers, body: { code, msg: 'Refused.' } });
const quotaSpent = { 'gw-ratelimit-remaining': '0', 'gw-ratelimit-reset': '24500' };

describeConformance({
  ...exchange('KUCOIN'),
  title: 'KuCoin',
  rolledUp: ['WEEK_1', 'MONTH_1'],
  replies: { path: '/candles', editRows: editData, timeMsOf: (row) => row[0] * 1000 },
  errors: [
    ...[200, 400].flatMap((status) => [
      { title: `an unknown symbol under ${status}`, reply: refusal(status, '900001'), code: 'UNKNOWN_MARKET' },
      { title: `a delisted pair under ${status}`, reply: refusal(status, '400100'), code: 'UNKNOWN_MARKET' },
      { title: `a region block under ${status}`, reply: refusal(status, '400302'), code: 'UPSTREAM_DENIED' },
      { title: `an unlisted code under ${status}`, reply: refusal(status, '123456'), code: 'UPSTREAM_BAD_RESPONSE' },
    ]),
    {
      title: 'a spent quota',
      reply: refusal(429, '429000', quotaSpent),
      code: 'UPSTREAM_RATE_LIMITED',
      retryAfterSeconds: 25,
    },
    {
      title: "a route's own limit",
      reply: refusal(200, '200002'),
      code: 'UPSTREAM_RATE_LIMITED',
      retryAfterSeconds: 10,
    },
    {
      title: 'the firewall',
      reply: { status: 403, text: 'error code: 1015' },
      code: 'UPSTREAM_RATE_LIMITED',
      retryAfterSeconds: 30,
    },
    { title: 'a server error', reply: refusal(500, '500000'), code: 'UPSTREAM_UNAVAILABLE' },
    { title: 'maintenance', reply: { status: 503, text: 'Service Unavailable' }, code: 'UPSTREAM_UNAVAILABLE' },
  ],
});
