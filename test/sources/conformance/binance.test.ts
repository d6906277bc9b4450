import { exchange } from './exchange.ts';
import { describeConformance } from './suite/index.ts';

const refusal = (status, code, headers = {}) => ({ status, headers, body: { code, msg: 'Refused.' } });

describeConformance({
  ...exchange('BINANCE', (row) => row),
  title: 'Binance',
  rolledUp: 'YEAR_1',
  replies: { path: '/klines', editRows: (body, edit) => edit(body), timeMsOf: (row) => row[0] },
  errors: [
    { title: 'an unknown symbol', reply: refusal(400, -1121), code: 'UNKNOWN_MARKET' },
    ...[-1100, -1102, -1120, -1130].map((code) => ({
      title: `bad parameter ${code}`,
      reply: refusal(400, code),
      code: 'UPSTREAM_BAD_RESPONSE',
    })),
    {
      title: 'throttling',
      reply: refusal(429, -1003, { 'retry-after': '47' }),
      code: 'UPSTREAM_RATE_LIMITED',
      retryAfterSeconds: 47,
    },
    {
      title: 'a ban',
      reply: refusal(418, -1003, { 'retry-after': '7200' }),
      code: 'UPSTREAM_RATE_LIMITED',
      retryAfterSeconds: 7200,
    },
    {
      title: 'the firewall',
      reply: { status: 403, text: '<h1>Forbidden</h1>' },
      code: 'UPSTREAM_RATE_LIMITED',
      retryAfterSeconds: 120,
    },
    { title: 'a region block', reply: refusal(451, 0), code: 'UPSTREAM_DENIED' },
    ...[-1000, -1001, -1006, -1007, -1008, -1016].map((code) => ({
      title: `server error ${code}`,
      reply: refusal(400, code),
      code: 'UPSTREAM_UNAVAILABLE',
    })),
    { title: 'a bad gateway', reply: { status: 502, text: 'Bad Gateway' }, code: 'UPSTREAM_UNAVAILABLE' },
  ],
});
