import { describeConformance } from './suite/index.ts';

const refusal = (status, error, extra = {}) => ({ status, body: { error, detail: 'Refused.', ...extra } });

for (const [shape, list, time] of [
  ['april', 'data', 'time'],
  ['march', 'candles', 'timestamp'],
]) {
  describeConformance({
    title: `MoxieMetrx in its ${shape} shape`,
    source: 'MOXIE',
    readings: { 'moxie.shape': shape, 'moxie.page-rows': '500' },
    market: 'moxie:USDT/NGN',
    truth: (world, grid, range) =>
      world
        .candles({ base: 'USDT', quote: 'NGN' }, grid, range)
        .map((row) => ({ ...row, quoteVolume: null, trades: null })),
    interval: 'MINUTE_5',
    rolledUp: ['MINUTE_15', 'WEEK_1'],
    longPeriods: 1200,
    socket: false,
    replies: {
      path: 'historical',
      editRows: (body, edit) => ({ ...body, [list]: edit(body[list]) }),
      timeMsOf: (row) => Date.parse(row[time]),
    },
    errors: [
      { title: 'a refused parameter', reply: refusal(400, 'validation_error'), code: 'UPSTREAM_DENIED' },
      { title: 'a wrong key', reply: refusal(401, 'unauthorized'), code: 'UPSTREAM_DENIED' },
      { title: 'a route outside the plan', reply: refusal(403, 'forbidden'), code: 'UPSTREAM_DENIED' },
      { title: 'a used-up month', reply: refusal(429, 'monthly_quota_exceeded'), code: 'UPSTREAM_DENIED' },
      {
        title: 'throttling',
        reply: refusal(429, 'rate_limit_exceeded', { retry_after_seconds: 42 }),
        code: 'UPSTREAM_RATE_LIMITED',
        retryAfterSeconds: 42,
      },
      { title: 'stale data', reply: refusal(503, 'stale'), code: 'UPSTREAM_UNAVAILABLE', retryAfterSeconds: 60 },
    ].filter(() => shape === 'april'),
  });
}
