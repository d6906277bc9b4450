import { editData, exchange } from './exchange.ts';
import { describeConformance } from './suite/index.ts';

const refusal = (status, code) => ({ status, body: { code, msg: 'Refused.', data: [] } });

describeConformance({
  ...exchange('OKX'),
  title: 'OKX',
  rolledUp: ['HOUR_8', 'WEEK_1', 'MONTH_1'],
  replies: { path: 'candles', editRows: editData, timeMsOf: (row) => Number(row[0]) },
  errors: [
    { title: 'an unknown instrument', reply: refusal(200, '51001'), code: 'UNKNOWN_MARKET' },
    { title: 'a bad parameter', reply: refusal(400, '51000'), code: 'UPSTREAM_BAD_RESPONSE' },
    { title: 'a missing parameter', reply: refusal(400, '50014'), code: 'UPSTREAM_BAD_RESPONSE' },
    { title: 'throttling under 429', reply: refusal(429, '50011'), code: 'UPSTREAM_RATE_LIMITED' },
    { title: 'throttling under 200', reply: refusal(200, '50011'), code: 'UPSTREAM_RATE_LIMITED' },
    { title: 'a busy system', reply: refusal(429, '50013'), code: 'UPSTREAM_UNAVAILABLE' },
    { title: 'maintenance', reply: refusal(503, '50001'), code: 'UPSTREAM_UNAVAILABLE' },
    { title: 'a system error', reply: refusal(500, '50026'), code: 'UPSTREAM_UNAVAILABLE' },
    { title: 'a time-out under 400', reply: refusal(400, '50004'), code: 'UPSTREAM_UNAVAILABLE' },
    { title: 'a barred address', reply: refusal(200, '50121'), code: 'UPSTREAM_DENIED' },
    { title: 'a refused address', reply: { status: 403, text: 'Forbidden' }, code: 'UPSTREAM_DENIED' },
  ],
});
