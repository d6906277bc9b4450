import { majorPoolOn, poolSubject } from './pool-candles.ts';
import { describeConformance, type SourceDescription } from './suite/index.ts';

const titled = (status) => ({ status, body: { errors: [{ status: String(status), title: 'Refused' }] } });
const coded = (status, error_code) => ({ status, body: { status: { error_code, error_message: 'Refused' } } });

const geckoterminal: SourceDescription = {
  ...majorPoolOn('ethereum'),
  title: 'GeckoTerminal',
  source: 'GECKOTERMINAL',
  // Longer than the vendor's cache lasts, so that the previous candle has closed when a stream starts.
  interval: 'MINUTE_5',
  rolledUp: ['MINUTE_30', 'WEEK_1', 'MONTH_1'],
  longPeriods: 2100,
  socket: false,
  sparse: poolSubject((pool) => !pool.major && pool.base.priced && pool.chain.slug === 'ethereum'),
  replies: {
    path: '/ohlcv/',
    editRows: ({ data }, edit) => ({ data: { ...data, attributes: { ohlcv_list: edit(data.attributes.ohlcv_list) } } }),
    timeMsOf: (row) => row[0] * 1000,
  },
  errors: [
    { title: 'an unknown pool', reply: titled(404), code: 'UNKNOWN_MARKET' },
    { title: 'an unsupported pool', reply: titled(422), code: 'UNKNOWN_MARKET' },
    { title: 'a bad parameter', reply: titled(400), code: 'UPSTREAM_BAD_RESPONSE' },
    {
      title: 'a rate limit that asks for no wait',
      reply: { ...coded(429, 429), headers: { 'retry-after': '0' } },
      code: 'UPSTREAM_RATE_LIMITED',
      retryAfterSeconds: 15,
    },
    { title: 'a rate limit under 200', reply: coded(200, 429), code: 'UPSTREAM_RATE_LIMITED' },
    { title: 'a refused key', reply: coded(401, 10002), code: 'UPSTREAM_DENIED' },
    { title: 'a plan that is too low', reply: coded(401, 10005), code: 'UPSTREAM_DENIED' },
    { title: 'a paid key on the demo host', reply: coded(400, 10010), code: 'UPSTREAM_DENIED' },
    { title: 'a demo key on the paid host', reply: coded(400, 10011), code: 'UPSTREAM_DENIED' },
  ],
};

describeConformance(geckoterminal);

describeConformance({
  ...geckoterminal,
  ...majorPoolOn('solana'),
  title: 'GeckoTerminal on Solana, with an exclusive bound and repeated rows',
  readings: { before: 'exclusive', repeats: 'on' },
  errors: [],
});
