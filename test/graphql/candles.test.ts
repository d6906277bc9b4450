import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { GRIDS } from '../../src/domain/grid.ts';
import { frozenClock } from '../support/clocks.ts';
import { startTestGateway } from '../support/gateway.ts';

const PAGE = `query ($market: String = "binance:BTC/USDT", $interval: Interval = MINUTE_1, $from: DateTime, $to: DateTime,
    $fillGaps: Boolean, $first: Int, $after: String, $last: Int, $before: String) {
  candles(market: $market, interval: $interval, from: $from, to: $to, fillGaps: $fillGaps,
      first: $first, after: $after, last: $last, before: $before) {
    edges { cursor node { id openTime closeTime close volume closed filled fundingRate } }
    pageInfo { hasPreviousPage hasNextPage startCursor endCursor }
    provenance { source stale }
  }
}`;
const NODE = `query ($id: ID!) {
  node(id: $id) { id ... on Candle { openTime closeTime close volume closed filled fundingRate } }
}`;
const nodesOf = ({ edges }) => edges.map(({ node }) => node);

async function start(options = {}) {
  const clock = frozenClock('2026-03-10T12:00:30Z');
  const gateway = await startTestGateway({
    sources: ['BINANCE'],
    clock,
    env: { RATE_LIMIT_PER_MINUTE: '0' },
    ...options,
  });
  return {
    ...gateway,
    clock,
    page: async (variables) => (await gateway.data(PAGE, variables)).candles,
    calls: () => gateway.vendor('BINANCE').requests.length,
  };
}

describe('counted at the sandbox', () => {
  it('1,000 concurrent equal queries cost the calls of one', async () => {
    const [alone, crowd] = [await start(), await start()];
    const query =
      '{ candles(market: "binance:BTC/USDT", interval: MINUTE_1, last: 1500) { pageInfo { startCursor } } }';
    const expected = await alone.data(query);
    const results = await Promise.all(Array.from({ length: 1000 }, () => crowd.data(query)));
    expect(results).toEqual(Array(1000).fill(expected));
    expect([alone.calls(), crowd.calls()]).toEqual([3, 3]);
  }, 60_000);

  it("scrolling back over cached history costs none, and gives the world's candles", async () => {
    const { page, calls, world, clock } = await start();
    await page({ last: 1200 });
    const cold = calls();
    const closes = [];
    for (let before: string | undefined, turn = 0; turn < 4; turn++) {
      const result = await page({ last: 300, before });
      closes.unshift(...nodesOf(result).map(({ close }) => close));
      expect(result.pageInfo).toMatchObject({ hasPreviousPage: true, hasNextPage: turn > 0 });
      before = result.pageInfo.startCursor;
    }
    const range = { fromMs: clock.now() - 1200 * 60_000, toMs: clock.now() };
    const truth = world.candles({ base: 'BTC', quote: 'USDT', venue: 'binance' }, GRIDS.MINUTE_1, range);
    expect(closes).toEqual(truth.map(({ close }) => close));
    expect(calls()).toBe(cold);
  });

  it('a size or a range that cannot be right costs none', async () => {
    const { error, calls } = await start();
    for (const variables of [{ first: 5001 }, { last: -1 }, { from: '2026-02-02', to: '2026-02-01' }]) {
      expect(await error(PAGE, variables)).toMatchObject({ code: 'BAD_USER_INPUT' });
    }
    expect(calls()).toBe(0);
  });
});

it('gives calendar years their own close times', async () => {
  const { page } = await start();
  expect(nodesOf(await page({ interval: 'YEAR_1', last: 2 }))).toMatchObject([
    { openTime: '2025-01-01T00:00:00.000Z', closeTime: '2026-01-01T00:00:00.000Z', closed: true },
    { openTime: '2026-01-01T00:00:00.000Z', closeTime: '2027-01-01T00:00:00.000Z', closed: false },
  ]);
});

it('serves expired candles as stale while the source is down, but no last price', async () => {
  const { page, data, error, vendor, clock } = await start();
  const price = '{ market(symbol: "binance:BTC/USDT") { lastPrice } }';
  const before = await page({ last: 5 });
  expect((await data(price)).market.lastPrice).toBe(nodesOf(before).at(-1).close);
  vendor('BINANCE').fail({ status: 429, headers: { 'retry-after': '600' }, body: { code: -1003, msg: 'Slow down.' } });
  clock.jump(5000);
  expect(await page({ last: 5 })).toEqual({ ...before, provenance: [{ source: 'BINANCE', stale: true }] });
  expect(await error(price)).toMatchObject({ source: 'BINANCE', retryable: true });
});

it('binds a cursor to its market, interval and filters, but not to their spelling', async () => {
  const { page, error } = await start();
  const list = { from: '2026-03-01', first: 2 };
  const { edges } = await page(list);
  const after = edges[0].cursor;
  expect((await page({ ...list, after, market: 'BINANCE:btcusdt', from: 1772323200 })).edges[0]).toEqual(edges[1]);
  const others = [{ market: 'binance:ETH/USDT' }, { interval: 'HOUR_1' }, { from: '2026-02-01' }, { to: '2026-04-01' }];
  for (const other of [...others, { fillGaps: true }]) {
    expect(await error(PAGE, { ...list, after, ...other })).toMatchObject({ code: 'BAD_USER_INPUT' });
  }
});

it('fetches real, filled and rolled-up candles by id in a fresh process', async () => {
  const { page, sandbox } = await start({ readings: { emptyPeriods: 'absent' } });
  const thin = nodesOf(await page({ market: 'binance:THIN/USDT', last: 60, fillGaps: true }));
  const [year] = nodesOf(await page({ interval: 'YEAR_1', last: 1 }));
  const fresh = await start({ sandbox });
  for (const candle of [thin.find(({ filled }) => filled), thin.find(({ filled }) => !filled), year]) {
    expect((await fresh.data(NODE, { id: candle.id })).node).toEqual(candle);
  }
});

it('answers damaged ids, cursors and symbols with data or a coded error', async () => {
  const { page, query } = await start();
  const [{ cursor, node }] = (await page({ last: 1 })).edges;
  const piece = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 4 }),
    fc.constantFrom('', '9', '99999', ':', '-', '1e9', '.5'),
  );
  const damaged = (text) =>
    fc
      .tuple(fc.nat(text.length), fc.nat(3), piece)
      .map(([at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut));
  const opaque = (encoded) =>
    damaged(Buffer.from(encoded, 'base64url').toString()).map((text) => Buffer.from(text).toString('base64url'));
  const requests = fc.oneof(
    opaque(node.id).map((id) => [NODE, { id }]),
    opaque(cursor).map((after) => [PAGE, { first: 1, after }]),
    opaque(cursor).map((before) => [PAGE, { last: 1, before }]),
    damaged('binance:BTC/USDT').map((market) => [PAGE, { last: 1, market }]),
  );
  await fc.assert(
    fc.asyncProperty(requests, async ([source, variables]) => {
      const { errors = [] } = await query(source, variables);
      for (const { extensions } of errors) expect(['BAD_USER_INPUT', 'UNKNOWN_MARKET']).toContain(extensions.code);
    }),
    { seed: 3, numRuns: 400 },
  );
}, 60_000);

describe.each([-600_000, 600_000])("with the vendor's clock %i ms from ours", (clockOffsetMs) => {
  const opensAt = (timeMs) => new Date(timeMs - (timeMs % 60_000)).toISOString();

  it("the first page ends with the vendor's forming candle, and so does the next after a jump", async () => {
    const { page, sandbox, clock } = await start({ clockOffsetMs });
    const ends = async () => nodesOf(await page({ last: 2 })).map(({ openTime, closed }) => [openTime, closed]);
    const expected = () => [
      [opensAt(sandbox.clock.now() - 60_000), true],
      [opensAt(sandbox.clock.now()), false],
    ];
    expect(await ends()).toEqual(expected());
    clock.jump(clockOffsetMs + 5000);
    sandbox.setClockOffset(0);
    expect(await ends()).toEqual(expected());
  });
});

it('answers a count of trades that no Int holds with null and a warning, on that page only', async () => {
  const { data, vendor } = await start();
  const month = (index, trades) => [
    Date.UTC(2023, index),
    '1',
    '1',
    '1',
    '1',
    '1',
    Date.UTC(2023, index + 1) - 1,
    '1',
    trades,
    '1',
    '1',
  ];
  const rows = Array.from({ length: 24 }, (_, index) => month(index, index < 12 ? 200_000_000 : 1));
  vendor('BINANCE').override(({ path }) => (path.endsWith('klines') ? { body: rows } : undefined));
  const years = async (from) =>
    (
      await data(`{ candles(market: "binance:BTC/USDT", interval: YEAR_1, from: "${from}", to: "2025-01-01") {
      nodes { trades takerBuyVolume } warnings { code message } } }`)
    ).candles;
  expect(await years('2023-01-01')).toEqual({
    nodes: [
      { trades: null, takerBuyVolume: '12' },
      { trades: 12, takerBuyVolume: '12' },
    ],
    warnings: [{ code: 'INEXACT', message: expect.stringContaining('2400000000 trades') }],
  });
  expect((await years('2024-01-01')).warnings).toEqual([]);
});
