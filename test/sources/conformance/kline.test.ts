import { majorPoolOn } from './pool-candles.ts';
import { describeConformance, type SourceDescription } from './suite/index.ts';

const refusal = (status, code) => ({ status, body: { code, message: 'Refused', error: { type: 'Error' } } });

const kline: SourceDescription = {
  ...majorPoolOn('ethereum'),
  title: 'K-Line, oldest first with closed bounds',
  source: 'KLINE',
  interval: 'MINUTE_1',
  rolledUp: ['MINUTE_5', 'WEEK_1', 'MONTH_1'],
  longPeriods: 5000,
  socket: true,
  replies: {
    path: '/kline/ohlcv',
    editRows: (body, edit) => ({ ...body, data: edit(body.data) }),
    timeMsOf: (row) => row.open_time * 1000,
  },
  errors: [],
};

describeConformance({
  ...kline,
  errors: [
    { title: 'an untracked pool', reply: refusal(404, 60001), code: 'UNKNOWN_MARKET' },
    { title: 'an unknown route', reply: refusal(404, 10003), code: 'UPSTREAM_BAD_RESPONSE' },
    { title: 'a failed validation', reply: refusal(400, 10001), code: 'UPSTREAM_BAD_RESPONSE' },
    { title: 'an invalid argument', reply: refusal(400, 10002), code: 'UPSTREAM_BAD_RESPONSE' },
    { title: 'a malformed request', reply: refusal(400, 10005), code: 'UPSTREAM_BAD_RESPONSE' },
    { title: 'a bad key under 401', reply: refusal(401, 20001), code: 'UPSTREAM_DENIED' },
    { title: 'a bad key under 403', reply: refusal(403, 20001), code: 'UPSTREAM_DENIED' },
    { title: 'an internal error or rate limit', reply: refusal(500, 99001), code: 'UPSTREAM_UNAVAILABLE' },
    { title: 'a database error under 200', reply: refusal(200, 99002), code: 'UPSTREAM_UNAVAILABLE' },
  ],
});

// Between them the runs play every reading. kline/readings.test.ts tries the combinations.
describeConformance({
  ...kline,
  ...majorPoolOn('solana'),
  title: 'K-Line on Solana under the short prefix, newest first with open bounds and bare pushes',
  readings: {
    prefix: 'short',
    admin: 'hidden',
    order: 'descending',
    limitKeeps: 'newest',
    bounds: 'open',
    untracked: 'error',
    pushes: 'bare',
  },
});
