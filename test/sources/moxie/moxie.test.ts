import { describe, expect, it } from 'vitest';
import { frozenClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { describeWithRecordings, recording } from '../../support/requirements.ts';

async function start({ readings = {}, env = {} } = {}) {
  const clock = frozenClock('2026-04-03T12:00:30Z');
  const gateway = await startTestGateway({ sources: ['MOXIE'], clock, readings, env });
  const query = (pair, range) =>
    `{ candles(market: "moxie:${pair}", interval: HOUR_1, ${range}) { nodes { openTime open high low close volume } warnings { code message } } }`;
  return {
    ...gateway,
    moxie: gateway.vendor('MOXIE'),
    candles: async (...args) => (await gateway.data(query(...args))).candles,
    failure: (...args) => gateway.error(query(...args)),
    lastPrice: async (pair) =>
      (await gateway.data(`{ market(symbol: "moxie:${pair}") { lastPrice } }`)).market.lastPrice,
  };
}

describeWithRecordings("MoxieMetrx on the vendor's examples", () => {
  function replayHistory(moxie, file) {
    const end = { status: 404, body: { error: 'not_found' } };
    moxie.override(({ query }) => (query.has('cursor') ? end : { text: recording(`moxie/${file}`) }));
  }

  it('reads the March shape, and sends its cursor back intact', async () => {
    const { moxie, candles } = await start();
    replayHistory(moxie, 'historical-march.json');
    expect((await candles('USDT/NGN', 'from: "2026-01-01", to: "2026-01-01T02:00Z"')).nodes).toEqual([
      {
        openTime: '2026-01-01T00:00:00.000Z',
        open: '1398.5',
        high: '1401.2',
        low: '1397.8',
        close: '1400.1',
        volume: '142580',
      },
      {
        openTime: '2026-01-01T01:00:00.000Z',
        open: '1400.1',
        high: '1402',
        low: '1399.5',
        close: '1401.3',
        volume: '98210',
      },
    ]);
    expect(moxie.requests.at(-1).query.get('cursor')).toBe('2026-01-05T04:00:00+00:00');
  });

  it('reads the April shape, whose volume of zero is not a measurement', async () => {
    const { moxie, candles } = await start();
    replayHistory(moxie, 'historical-april.json');
    expect((await candles('btcngn', 'from: "2026-04-02", to: "2026-04-02T01:00Z"')).nodes).toEqual([
      {
        openTime: '2026-04-02T00:00:00.000Z',
        open: '94400037',
        high: '95655881',
        low: '93909641.9',
        close: '95480686',
        volume: null,
      },
    ]);
  });

  it.each([
    ['live-march.json', 'USDT/NGN', '1416.25'],
    ['live-april.json', 'BTC/NGN', '92745268.5'],
  ])('reads the rate in %s', async (file, pair, rate) => {
    const { moxie, lastPrice } = await start();
    moxie.fail({ text: recording(`moxie/${file}`) }, { path: 'live' });
    expect(await lastPrice(pair)).toBe(rate);
  });

  it.each([
    ['error-401.json', 401, { code: 'UPSTREAM_DENIED', message: expect.stringContaining('MOXIE_API_KEY') }],
    ['error-429.json', 429, { code: 'UPSTREAM_RATE_LIMITED', retryAfterSeconds: 42 }],
  ])('maps %s', async (file, status, expected) => {
    const { moxie, failure } = await start();
    moxie.fail({ status, text: recording(`moxie/${file}`) });
    expect(await failure('BTC/NGN', 'last: 1')).toMatchObject(expected);
  });
});

describe('MoxieMetrx', () => {
  it.each(['april', 'march'])('gets the last price of every pair with one call, in the %s shape', async (shape) => {
    const { data, moxie, world } = await start({ readings: { 'moxie.shape': shape } });
    const { markets } = await data('{ markets(source: MOXIE) { nodes { base quote lastPrice } } }');
    expect(markets.nodes).toHaveLength(19);
    for (const { base, quote, lastPrice } of markets.nodes) expect(lastPrice).toBe(world.price({ base, quote }));
    expect(moxie.requests).toHaveLength(1);
  });

  it('does not pass an old rate off as the last price', async () => {
    const { moxie, lastPrice } = await start();
    moxie.fail({ body: { data: { BTCNGN: { rate: 123, data_freshness_seconds: 7200 } } } }, { path: 'live' });
    expect(await lastPrice('BTC/NGN')).not.toBe('123');
  });

  it("passes the vendor's gap warning on", async () => {
    const { moxie, candles } = await start({ readings: { 'moxie.shape': 'march' } });
    moxie.override((_, proceed) => ({ body: { ...proceed().body, warning: '2 gaps found' } }));
    expect((await candles('BTC/ZAR', 'last: 5')).warnings).toContainEqual({
      code: 'GAP',
      message: expect.stringContaining('MoxieMetrx reports: 2 gaps found'),
    });
  });

  it('warns of a missing five minutes only on the pages that lack them, rolled up or not', async () => {
    const { data } = await start({ readings: { 'moxie.shape': 'march', 'moxie.gap': '2026-04-02T10:05Z' } });
    for (const interval of ['MINUTE_5', 'MINUTE_15']) {
      const page = (hour) =>
        `candles(market: "moxie:BTC/ZAR", interval: ${interval}, from: "2026-04-02T${hour}:00Z", to: "2026-04-02T${hour + 1}:00Z") { warnings { code source } }`;
      expect((await data(`{ ${page(14)} }`)).candles.warnings).toEqual([]);
      expect((await data(`{ ${page(10)} }`)).candles.warnings).toContainEqual({ code: 'GAP', source: 'MOXIE' });
    }
  });

  it('sums a volume of zero in the March shape, which documents it as traded', async () => {
    const { moxie, data } = await start();
    const candles = [4, 0, 3].map((volume, i) => ({
      timestamp: new Date(Date.UTC(2026, 3, 2, 10, 5 * i)).toISOString(),
      ...{ open: 1, high: 1, low: 1, close: 1, volume },
    }));
    moxie.fail({ body: { pair: 'BTCZAR', candles, has_more: false } });
    const range = 'from: "2026-04-02T10:00Z", to: "2026-04-02T10:15Z"';
    expect(
      await data(`{ candles(market: "moxie:BTC/ZAR", interval: MINUTE_15, ${range}) { nodes { volume } } }`),
    ).toEqual({
      candles: { nodes: [{ volume: '7' }] },
    });
  });

  it('offers a pair that the settings lack once it has a live rate, and looks for few names', async () => {
    const { moxie, lastPrice, error, world } = await start();
    expect(await lastPrice('SOL/KES')).toBe(world.price({ base: 'SOL', quote: 'KES' }));
    for (const pair of ['AAA/NGN', 'BBB/NGN']) {
      expect((await error(`{ candles(market: "moxie:${pair}", interval: HOUR_1) { nodes { close } } }`)).code).toBe(
        'UNKNOWN_MARKET',
      );
    }
    expect(moxie.requests).toHaveLength(1);
  });

  it('keeps the other rates when one pair is refused or unreadable', async () => {
    const env = { MOXIE_PAIRS: 'BTC/NGN,USDT/ETB' };
    const { lastPrice, world } = await start({ readings: { 'moxie.unknown-pair': 'refused' }, env });
    expect(await lastPrice('BTC/NGN')).toBe(world.price({ base: 'BTC', quote: 'NGN' }));
    const odd = await start();
    odd.moxie.fail({ body: { data: { ETHNGN: { rate: 'n/a' }, BTCNGN: { rate: 5, data_freshness_seconds: 1 } } } });
    expect(await odd.lastPrice('BTC/NGN')).toBe('5');
    for (const pair of ['ETH/NGN', 'SOL/KES']) {
      odd.moxie.fail({ body: { data: { SOLKES: { rate: 'n/a' }, BTCNGN: { rate: 5, data_freshness_seconds: 1 } } } });
      const { errors } = await odd.query(`{ market(symbol: "moxie:${pair}") { lastPrice } }`);
      expect(errors?.[0].extensions.code, pair).toBe('UPSTREAM_BAD_RESPONSE');
    }
  });

  it('serves history while the live rates are too stale', async () => {
    const { moxie, query, candles } = await start();
    moxie.fail({ status: 503, body: { error: 'stale_data' } }, { path: 'live' });
    await query('{ market(symbol: "moxie:BTC/NGN") { lastPrice } }');
    expect((await candles('BTC/NGN', 'last: 2')).nodes).toHaveLength(2);
  });

  it.each([
    ['monthly_quota_exceeded', 'No more'],
    ['rate_limit_exceeded', 'Monthly quota exceeded'],
  ])('stops asking when %s says "%s"', async (error, message) => {
    const { moxie, failure } = await start();
    moxie.fail({ status: 429, body: { error, message } });
    for (const pair of ['BTC/NGN', 'ETH/NGN']) {
      expect(await failure(pair, 'last: 1')).toMatchObject({ code: 'UPSTREAM_DENIED', retryable: false });
    }
    expect(moxie.requests).toHaveLength(1);
  });

  it.each([
    ['april', 'cut', '2026-03-05'],
    ['april', 'refused', '2026-03-05'],
    ['march', 'cut', '2026-03-28'],
    ['march', 'refused', '2026-03-28'],
  ])('on the free tier in the %s shape, with older dates %s, starts on %s and says so', async (shape, tooOld, day) => {
    const readings = { 'moxie.tier': 'free', 'moxie.shape': shape, 'moxie.too-old': tooOld };
    const { candles, moxie } = await start({ readings, env: { MOXIE_TIER: 'free', MOXIE_REQUESTS_PER_MINUTE: '100' } });
    const { nodes, warnings } = await candles('BTC/NGN', 'from: "2026-02-20", first: 2000');
    expect(nodes[0].openTime).toBe(`${day}T00:00:00.000Z`);
    expect(nodes).toHaveLength((Date.parse('2026-04-03T13:00Z') - Date.parse(day)) / 3_600_000);
    expect(warnings.map(({ code }) => code)).toContain('HISTORY_CUT');
    expect(new Set(moxie.requests.map(({ query }) => query.get('limit')))).toEqual(new Set(['500']));
  });

  it("does not read another server's 404 as a range without data", async () => {
    const { moxie, failure } = await start();
    moxie.fail({ status: 404, text: 'Not Found' });
    expect((await failure('BTC/NGN', 'last: 5')).code).toMatch(/^UPSTREAM_/);
  });
});
