import { editData } from './exchange.ts';
import { describeConformance } from './suite/index.ts';

const refusal = (status, error, headers = {}) => ({ status, headers, body: { error, message: 'Refused.' } });

const READINGS = {
  'newest first, end exclusive': {},
  'oldest first, end inclusive, no forming row': {
    'kwery.order': 'oldest-first',
    'kwery.end': 'inclusive',
    'kwery.forming': 'absent',
  },
};

for (const [title, readings] of Object.entries(READINGS)) {
  describeConformance({
    title: `Kwery, ${title}`,
    source: 'KWERY',
    readings,
    market: 'kwery:binance:BTC',
    truth: (world, grid, range) =>
      world
        .candles({ base: 'BTC', quote: 'USDT', venue: 'binance' }, grid, range)
        .map((row) => ({ ...row, quoteVolume: null })),
    interval: 'MINUTE_5',
    rolledUp: ['MINUTE_30', 'DAY_1'],
    longPeriods: 1200,
    forming: !('kwery.forming' in readings),
    socket: false,
    replies: { path: '/v1/candles', editRows: editData, timeMsOf: (row) => Date.parse(row.timestamp) },
    errors: [
      { title: 'a bad parameter', reply: refusal(400, 'invalid_param'), code: 'UPSTREAM_BAD_RESPONSE' },
      { title: 'a revoked key', reply: refusal(401, 'api_key_revoked'), code: 'UPSTREAM_DENIED' },
      { title: 'used-up credits', reply: refusal(402, 'credits_exhausted'), code: 'UPSTREAM_DENIED' },
      { title: 'a plan that is too small', reply: refusal(403, 'plan_required'), code: 'UPSTREAM_DENIED' },
      {
        title: 'throttling',
        reply: refusal(429, 'rate_limit_exceeded', { 'retry-after': '40' }),
        code: 'UPSTREAM_RATE_LIMITED',
        retryAfterSeconds: 40,
      },
      { title: 'an internal error', reply: refusal(500, 'internal_error'), code: 'UPSTREAM_UNAVAILABLE' },
      { title: 'a route that is gone', reply: { status: 501, body: { detail: 'No' } }, code: 'UPSTREAM_UNAVAILABLE' },
    ].filter(() => Object.keys(readings).length === 0),
  });
}
