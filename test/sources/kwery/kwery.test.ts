import { describe, expect, it } from 'vitest';
import { GRIDS } from '../../../src/domain/grid.ts';
import { frozenClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { describeWithRecordings, recording } from '../../support/requirements.ts';

const FIELDS = 'openTime open high low close volume quoteVolume trades fundingRate openInterest';

async function start(now = '2026-03-22T13:38:00Z', readings = {}, options = {}) {
  const clock = frozenClock(now);
  const env = { KWERY_REQUESTS_PER_MINUTE: '1000' };
  const gateway = await startTestGateway({ sources: ['KWERY'], clock, readings, env, ...options });
  const kwery = gateway.vendor('KWERY');
  const query = (market, range, interval = 'HOUR_1') =>
    `{ candles(market: "kwery:${market}", interval: ${interval}, ${range}) { nodes { ${FIELDS} } warnings { code } } }`;
  return {
    ...gateway,
    kwery,
    clock,
    replay: (path, file) => kwery.fail({ text: recording(`kwery/${file}`) }, { path }),
    candles: async (...args) => (await gateway.data(query(...args))).candles,
    failure: (...args) => gateway.error(query(...args)),
  };
}

describeWithRecordings('Kwery on its recordings', () => {
  it('reads a Polymarket candle, with its volume in USDC', async () => {
    const { kwery, candles } = await start();
    const text = recording('kwery/polymarket-candles.json');
    const token = JSON.parse(text).data[0].token_id;
    kwery.override(({ path, query }) => {
      if (path !== '/v1/candles') return;
      return query.get('after') === 'eyJvZmZzZXQiOiAxfQ==' ? { text: recording('kwery/funding-empty.json') } : { text };
    });
    const { nodes } = await candles(`polymarket:BTC:${token}`, 'from: "2026-03-14T04:00Z", to: "2026-03-14T05:00Z"');
    expect(nodes).toMatchObject([
      { openTime: '2026-03-14T04:00:00.000Z', close: '0.999', volume: null, quoteVolume: '111443.8908769999' },
    ]);
    expect(kwery.requests.at(-1).query.get('token_id')).toBe(token);
  });

  it('reads the Hyperliquid row, with funding rate and open interest', async () => {
    const { kwery, candles } = await start();
    // It was recorded on the per-platform route, whose envelope differs.
    const [rows] = /\[.*\]/s.exec(recording('kwery/hyperliquid-ohlcv.json'));
    kwery.fail({ text: `{"data":${rows},"meta":{"next_cursor":null}}` }, { path: 'candles' });
    expect((await candles('hyperliquid:BTC', 'from: "2026-03-22T12:00Z", to: "2026-03-22T13:00Z"')).nodes).toEqual([
      {
        openTime: '2026-03-22T12:00:00.000Z',
        open: '68174',
        high: '68717',
        low: '68141',
        close: '68579',
        volume: '1696.32299',
        quoteVolume: null,
        trades: null,
        fundingRate: '-0.00001359',
        openInterest: '26802.09962',
      },
    ]);
  });

  it("reads the docs' rows, which come newest first under `open_time`", async () => {
    const { replay, candles } = await start('2025-01-16T00:00:00Z');
    replay('candles', 'docs-candles-open-time.json');
    expect(
      (await candles('binance:BTCUSDT', 'from: "2025-01-15T11:00Z", to: "2025-01-15T13:00Z"')).nodes,
    ).toMatchObject([
      { openTime: '2025-01-15T11:00:00.000Z', open: '99050', close: '99250.1', volume: '987.6543' },
      { openTime: '2025-01-15T12:00:00.000Z', high: '99480', low: '99100.55', volume: '1234.5678' },
    ]);
  });

  it.each(['kalshi-prices.json', 'trades.json'])('does not take %s for candles', async (file) => {
    const { replay, failure } = await start();
    replay('candles', file);
    expect((await failure('kalshi:BTC', 'last: 2')).code).toBe('UPSTREAM_BAD_RESPONSE');
  });

  it('lists markets from the discovery routes, prediction markets among them', async () => {
    const { replay, data } = await start();
    replay('sources', 'sources.json');
    replay('markets', 'markets.json');
    const { markets } = await data('{ markets(source: KWERY, first: 100) { nodes { symbol base description } } }');
    expect(markets.nodes.filter(({ symbol }) => !symbol.includes('polymarket'))).toHaveLength(4 * 4 + 3);
    expect(markets.nodes).toContainEqual({
      symbol: 'kwery:polymarket:BTC:63883161569717600656513886469318152238674048978579709800260762630726072203404',
      base: null,
      description: 'Polymarket: Bitcoin Up or Down - March 22, 9:40AM-9:45AM ET (Down)',
    });
  });

  it('shows the plan and the credits in `sources`', async () => {
    const { replay, data } = await start();
    replay('limits', 'limits.json');
    const { sources } = await data(
      '{ sources { source plan { name maxRowsPerRequest historyDays creditsLimit creditsRemaining } } }',
    );
    expect(sources.find(({ source }) => source === 'KWERY').plan).toEqual({
      name: 'business',
      maxRowsPerRequest: 2500,
      historyDays: 90,
      creditsLimit: 50_000_000,
      creditsRemaining: 49_953_898,
    });
  });

  it.each([
    ['docs-error-403.json', 403, { code: 'UPSTREAM_DENIED', message: expect.stringContaining('require a Pro plan') }],
    ['docs-error-429.json', 429, { code: 'UPSTREAM_RATE_LIMITED', retryAfterSeconds: 12 }],
    ['docs-error-429-nested.json', 429, { code: 'UPSTREAM_RATE_LIMITED' }],
  ])('maps %s', async (file, status, expected) => {
    const { kwery, failure } = await start();
    kwery.fail({ status, text: recording(`kwery/${file}`) }, { path: 'candles' });
    expect(await failure('binance:BTC', 'last: 2')).toMatchObject(expected);
  });
});

describe('Kwery with a key that may only ask for candles', () => {
  const scoped = (readings = {}) => start(undefined, { 'kwery.scopes': '/v1/candles', ...readings });

  it('gives candles, stays healthy, and does not keep asking the other routes', async () => {
    const { candles, kwery, data } = await scoped();
    expect((await candles('binance:BTC', 'last: 3')).nodes).toHaveLength(3);
    const refused = () => kwery.requests.filter(({ path }) => path !== '/v1/candles').length;
    const before = refused();
    expect((await candles('hyperliquid:ETH', 'last: 3')).nodes).toHaveLength(3);
    expect(refused()).toBe(before);
    const { sources } = await data('{ sources { source health plan { name } } }');
    expect(sources).toContainEqual({ source: 'KWERY', health: 'UP', plan: null });
  });

  it('warns of the history that a plan which it cannot read has cut', async () => {
    const { candles } = await scoped({ 'kwery.plan': 'free' });
    const { nodes, warnings } = await candles('hyperliquid:ETH', 'from: "2026-03-01", to: "2026-03-10"');
    expect([nodes[0].openTime, warnings]).toEqual(['2026-03-08T14:00:00.000Z', [{ code: 'HISTORY_CUT' }]]);
  });
});

describe("Kwery's last price", () => {
  it.each([
    ['business', 'binance:BTC', { quote: 'USDT', venue: 'binance' }, 'SECOND_1'],
    ['business', 'hyperliquid:BTC', { quote: 'USD', venue: 'hyperliquid' }, 'MINUTE_5'],
    ['free', 'hyperliquid:BTC', { quote: 'USD', venue: 'hyperliquid' }, 'MINUTE_15'],
  ])('on the %s plan comes for %s from the finest closed candle', async (plan, market, series, interval) => {
    const { data, world, kwery, clock } = await start(undefined, { 'kwery.plan': plan, 'kwery.forming': 'absent' });
    const truth = world.candles({ base: 'BTC', ...series }, GRIDS[interval], {
      fromMs: clock.now() - 1_800_000,
      toMs: clock.now(),
    });
    const query = `{ market(symbol: "kwery:${market}") { lastPrice } }`;
    expect((await data(query)).market.lastPrice).toBe(truth.findLast(({ closed }) => closed).close);
    const asked = kwery.requests.length;
    await data(query);
    expect(kwery.requests).toHaveLength(asked);
  });
});

describe('Kwery', () => {
  it('finds a new listing within a minute', async () => {
    const readings = {};
    const { candles, failure, clock } = await start(undefined, readings);
    expect((await failure('hyperliquid:DOGE', 'last: 1')).code).toBe('UNKNOWN_MARKET');
    readings['kwery.listed'] = 'DOGE';
    clock.jump(59_000);
    expect((await candles('hyperliquid:DOGE', 'last: 1')).nodes).toHaveLength(1);
  });

  it("places the plan's limit by the vendor's clock when ours is behind", async () => {
    const { candles } = await start('2026-03-22T13:55:00Z', { 'kwery.plan': 'free' }, { clockOffsetMs: 600_000 });
    const { nodes, warnings } = await candles('hyperliquid:ETH', 'from: "2026-03-08T14:00Z", to: "2026-03-08T16:00Z"');
    expect([nodes.length, warnings]).toEqual([1, [{ code: 'HISTORY_CUT' }]]);
  });

  it('follows the rate that the headers state, in the window that their reset shows', async () => {
    const { kwery, candles, data, clock } = await start(undefined, {}, { env: {} });
    const headers = { 'x-ratelimit-limit': '600', 'x-ratelimit-remaining': '7' };
    const reset = new Date(clock.now() + 20 * 60_000).toISOString();
    kwery.override(({ path }, proceed) =>
      path === '/v1/candles' ? { ...proceed(), headers: { ...headers, 'x-ratelimit-reset': reset } } : undefined,
    );
    await candles('binance:BTC', 'last: 1');
    const { quotas } = (await data('{ sources { source quotas { limit remaining windowSeconds } } }')).sources.find(
      ({ source }) => source === 'KWERY',
    );
    expect(quotas).toContainEqual({ limit: 600, remaining: 7, windowSeconds: 3600 });
  });

  it('follows the cursor past the row cap of the free plan, and warns of the history that the plan cuts', async () => {
    const { candles } = await start('2026-03-22T13:38:00Z', { 'kwery.plan': 'free' });
    const { nodes, warnings } = await candles('hyperliquid:ETH', 'from: "2026-03-01", to: "2026-03-15"');
    expect([nodes[0].openTime, nodes.length]).toEqual(['2026-03-08T14:00:00.000Z', 6 * 24 + 10]);
    expect(warnings).toContainEqual({ code: 'HISTORY_CUT' });
  });

  it('says that an interval is outside the plan', async () => {
    const { failure } = await start(undefined, { 'kwery.plan': 'free' });
    expect(await failure('binance:BTC', 'last: 2', 'MINUTE_5')).toMatchObject({
      code: 'UPSTREAM_DENIED',
      retryable: false,
    });
  });

  it.each([
    [
      'binance_futures:SOL',
      { volume: expect.any(String), fundingRate: expect.any(String), openInterest: expect.any(String) },
    ],
    ['chainlink:ETH', { volume: null, quoteVolume: null, fundingRate: null }],
    ['kalshi:BTC', { close: expect.stringMatching(/^0\./), volume: null, openInterest: null }],
  ])('gives %s only what its upstream measures', async (market, expected) => {
    expect((await (await start()).candles(market, 'last: 1')).nodes).toMatchObject([expected]);
  });

  it('keeps the two outcomes of a question apart, and asks for one when none is named', async () => {
    const { data, candles, failure } = await start();
    const { markets } = await data('{ markets(search: "SOL end the year") { nodes { symbol } } }');
    const closes = [];
    for (const { symbol } of markets.nodes)
      closes.push(Number((await candles(symbol.slice(6), 'last: 1')).nodes[0].close));
    expect(closes).toHaveLength(2);
    expect(closes[0] + closes[1]).toBeCloseTo(1, 9);
    expect(await failure('polymarket:SOL', 'last: 1')).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining('token id'),
    });
  });

  it.each([
    ['another contract', { open: 0.01, low: 0.01 }, 'several contracts'],
    ['another contract that opened at the same price', { close: 0.01, low: 0.01 }, 'several contracts'],
    ['another interval', { interval: '15m' }, 'interval'],
  ])('refuses a row of %s', async (_what, change, message) => {
    const { kwery, failure } = await start();
    kwery.override(({ path }, proceed) => {
      if (path !== '/v1/candles') return;
      const { body } = proceed();
      return { body: { ...body, data: [...body.data, { ...body.data[1], ...change }] } };
    });
    expect((await failure('kalshi:BTC', 'last: 2')).message).toContain(message);
  });

  it('serves the other markets while the questions cannot be read, without asking each time', async () => {
    const { kwery, candles } = await start();
    kwery.fail({ status: 403, body: { error: 'plan_required' } }, { path: 'markets' });
    for (const market of ['binance:BTC', 'binance:ETH'])
      expect((await candles(market, 'last: 2')).nodes).toHaveLength(2);
    expect(kwery.requests.filter(({ path }) => path === '/v1/markets').length).toBeLessThanOrEqual(3);
  });
});
