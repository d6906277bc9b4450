import { describe, expect, it } from 'vitest';
import { GRIDS } from '../../../../src/domain/grid.ts';
import { DAY_MS, MINUTE_MS } from '../../../../src/domain/time.ts';
import { HALTED_AFTER_MS } from '../../../../src/sandbox/vendors/shared/exchange/listing.ts';
import { frozenClock } from '../../../support/clocks.ts';
import { startTestGateway } from '../../../support/gateway.ts';
import { testCall } from '../../../support/runtime.ts';
import { openSource } from '../../../support/sandbox.ts';
import { listMarkets, seriesOf } from './watching.ts';

const TODAY_MS = Date.parse('2026-03-10');
const NOON_MS = Date.parse('2026-03-10T12:00Z');
const minutes = (from, to) => ({ fromMs: NOON_MS + from * MINUTE_MS, toMs: NOON_MS + to * MINUTE_MS });
const openTimes = ({ value }) => value.bars.map((bar) => bar.openTimeMs).sort((a, b) => a - b);
const open = (name, options = {}) => openSource(name, { clock: frozenClock(), ...options });

describe.each(['BINANCE', 'BYBIT', 'KUCOIN', 'OKX'])('%s', (name) => {
  const venue = name.toLowerCase();

  it('serves its markets and their last price through GraphQL, under any spelling', async () => {
    const { data, world } = await startTestGateway({ sources: [name], clock: frozenClock() });
    const series = { base: 'ETH', quote: 'BTC', venue };
    const { market, markets } = await data(`{
      market(symbol: "${venue}:ethbtc") { symbol base quote priceStep lastPrice candles(interval: DAY_1, last: 1) { nodes { close } } }
      markets(search: "eth/btc", first: 1) { nodes { symbol } }
    }`);
    const lastPrice = world.price(series);
    expect(market).toEqual({
      symbol: `${venue}:ETH/BTC`,
      base: 'ETH',
      quote: 'BTC',
      priceStep: world.priceStep(series),
      lastPrice,
      candles: { nodes: [{ close: lastPrice }] },
    });
    expect(markets.nodes).toEqual([{ symbol: market.symbol }]);
  });

  it('has every interval that it declares, on our grid', async () => {
    const source = await open(name);
    const series = await seriesOf(source);
    for (const interval of series.intervals) {
      const grid = GRIDS[interval];
      const [first, second, toMs] = [-2, -1, 0].map((offset) => grid.openOf(grid.indexOf(TODAY_MS) + offset));
      expect(openTimes(await series.fetch(interval, { fromMs: first, toMs }, testCall())), interval).toEqual([
        first,
        second,
      ]);
    }
  });
});

describe('a window of the declared page size comes whole', () => {
  it.each([
    ['BINANCE', {}],
    ['BYBIT', {}],
    ['KUCOIN', {}],
    ['KUCOIN', { endAt: 'inclusive' }],
    ['OKX', {}],
    ['OKX', { pageSize: '100' }],
    ['OKX', { pageSize: '100', overLimit: 'oldest' }],
  ])('from %s (%o)', async (name, readings) => {
    const series = await seriesOf(await open(name, { readings }));
    const size = series.pageSize('MINUTE_1');
    const times = openTimes(await series.fetch('MINUTE_1', minutes(-size, 0), testCall()));
    expect(times.filter((time) => time < NOON_MS)).toEqual(
      Array.from({ length: size }, (_, index) => NOON_MS + (index - size) * MINUTE_MS),
    );
  });
});

describe('the newest earlier bar', () => {
  it.each(['BINANCE', 'OKX'])('of a market that %s halted years ago is found', async (name) => {
    const source = await open(name);
    const series = await seriesOf(source, 'HALT/USDT');
    expect(await series.findEarlier('MINUTE_1', NOON_MS, testCall())).toBe(
      source.world.startsAtMs + HALTED_AFTER_MS - MINUTE_MS,
    );
  });

  it.each(['BINANCE', 'BYBIT', 'OKX'])(
    'on %s is the one before the bound, and null at the start of history',
    async (name) => {
      const source = await open(name);
      const series = await seriesOf(source);
      expect(await series.findEarlier('DAY_1', TODAY_MS, testCall())).toBe(TODAY_MS - DAY_MS);
      expect(await series.findEarlier('DAY_1', source.world.startsAtMs, testCall())).toBeNull();
    },
  );
});

describe('OKX', () => {
  it('asks the history route for whatever the recent one may lack', async () => {
    const source = await open('OKX');
    const series = await seriesOf(source);
    for (const from of [-1390, -1439, -1445]) {
      expect(openTimes(await series.fetch('MINUTE_1', minutes(from, from + 10), testCall()))).toHaveLength(10);
    }
    expect(source.vendor.requests.slice(1).map(({ path }) => path.split('/').at(-1))).toEqual([
      'candles',
      'history-candles',
      'history-candles',
    ]);
  });

  it('warns that old seconds are gone, and does not call them empty', async () => {
    const { data } = await startTestGateway({ sources: ['OKX'], clock: frozenClock() });
    const { candles } = await data(`{
      candles(market: "okx:BTC/USDT", interval: SECOND_1, from: "2025-06-01", to: "2025-06-01T00:01") { nodes { close } warnings { code } }
    }`);
    expect(candles).toEqual({ nodes: [], warnings: [{ code: 'HISTORY_CUT' }] });
  });

  it("holds back the part of a burst that exceeds a route's limit, and spares the other routes", async () => {
    const clock = frozenClock();
    const source = await open('OKX', { clock });
    const series = await seriesOf(source);
    const windows = Array.from({ length: 25 }, (_, index) => minutes(-2000 - index, -1999 - index));
    const answers = windows.map((range) => series.fetch('MINUTE_1', range, testCall()));
    await Promise.all(answers.slice(0, 18));
    expect(await source.client.budgets()).toMatchObject([
      { remaining: 36 },
      { remaining: 0 },
      { remaining: 17 },
      { remaining: 18 },
    ]);
    expect(source.vendor.requests).toHaveLength(1 + 18);
    clock.jump(3000);
    await Promise.all(answers);
    expect(source.vendor.requests).toHaveLength(1 + 25);
  });
});

describe('the market list', () => {
  const symbol = (id, baseAsset, status = 'TRADING') => ({ symbol: id, baseAsset, quoteAsset: 'USDT', status });

  async function listed(symbols) {
    const source = await open('BINANCE');
    source.vendor.fail({ body: { symbols } }, { path: 'exchangeInfo' });
    return source;
  }

  it('keeps a symbol that is not ASCII, and sends it back as it came', async () => {
    const source = await listed([symbol('币安人生USDT', '币安人生')]);
    const series = await seriesOf(source, '币安人生/USDT');
    await expect(series.fetch('MINUTE_1', minutes(-5, 0), testCall())).rejects.toMatchObject({
      code: 'UNKNOWN_MARKET',
    });
    expect(source.vendor.requests.at(-1).query.get('symbol')).toBe('币安人生USDT');
  });

  it('gives a pair that two instruments share to the one that trades', async () => {
    const markets = await listMarkets(await listed([symbol('OLDUSDT', 'NEW', 'BREAK'), symbol('NEWUSDT', 'NEW')]));
    expect(markets.map((market) => [market.name, market.series().id])).toEqual([
      ['OLDUSDT', 'OLDUSDT'],
      ['NEW/USDT', 'NEWUSDT'],
    ]);
  });

  it('leaves out a row that cannot be read, with a warning', async () => {
    const { adapter } = await listed([symbol('BTCUSDT', 'BTC'), { symbol: null }]);
    expect(await adapter.marketList.load(testCall())).toMatchObject({
      value: [{ name: 'BTC/USDT' }],
      warnings: [{ code: 'ROWS_DROPPED' }],
    });
  });

  it('is an error when it is empty', async () => {
    await expect(listMarkets(await listed([]))).rejects.toMatchObject({ code: 'UPSTREAM_BAD_RESPONSE' });
  });

  it('is fetched from Binance without the permission sets', async () => {
    const source = await open('BINANCE');
    await listMarkets(source);
    expect(source.vendor.requests[0].query.toString()).toBe('showPermissionSets=false');
  });

  it('may run to forty megabytes', async () => {
    const permissions = 'x'.repeat(10_000);
    const symbols = Array.from({ length: 4000 }, (_, index) => ({
      ...symbol(`A${index}USDT`, `A${index}`),
      permissions,
    }));
    expect(await listMarkets(await listed(symbols))).toHaveLength(4000);
  });

  it("does not take Bybit's catch-all code for an unknown market", async () => {
    const source = await open('BYBIT');
    source.vendor.fail({ body: { retCode: 10001, retMsg: 'params error', result: {} } });
    await expect(listMarkets(source)).rejects.toMatchObject({ code: 'UPSTREAM_BAD_RESPONSE' });
  });
});
