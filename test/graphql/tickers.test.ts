import { describe, expect, it } from 'vitest';
import { GRIDS } from '../../src/domain/grid.ts';
import { frozenClock, shiftedClock } from '../support/clocks.ts';
import { startTestGateway } from '../support/gateway.ts';
import { startRedis } from '../support/redis.ts';
import { describeWithRedis } from '../support/requirements.ts';
import { startTestSandbox } from '../support/sandbox.ts';

const DAY = 86_400_000;
const EXCHANGES = ['BINANCE', 'BYBIT', 'KUCOIN', 'OKX'];
const FIELDS = 'symbol lastPrice open24h high24h low24h priceChange24h volume24h quoteVolume24h bid ask stale';
const TICKERS = `query ($markets: [String!]!) { tickers(markets: $markets) { ${FIELDS} } }`;
const UPDATES =
  'subscription ($markets: [String!]!) { tickerUpdates(markets: $markets) { symbol lastPrice volume24h } }';
const PATIENT = { timeout: 15_000 };

async function start(sources) {
  const clock = frozenClock();
  return { ...(await startTestGateway({ sources, clock })), clock };
}
const pathsOf = ({ requests }, pattern) => requests.map(({ path }) => path).filter((path) => pattern.test(path));
const expectNear = (text, value, error = 1e-5) =>
  expect(Math.abs(Number(text) / Number(value) - 1)).toBeLessThan(error);

describe('tickers', () => {
  it.each(EXCHANGES)('of %s cost one request, and a bad market is null at its index', async (source) => {
    const { query, world, vendor, clock } = await start([source]);
    const prefix = source.toLowerCase();
    const markets = [`${prefix}:ethusdt`, `${prefix}:NOPE/USDT`, 'nonsense', `${prefix}:BTC/USDT`];
    const { data, errors } = await query(TICKERS, { markets });
    expect(errors.map(({ path, extensions }) => `${path} ${extensions.code}`).sort()).toEqual([
      'tickers,1 UNKNOWN_MARKET',
      'tickers,2 BAD_USER_INPUT',
    ]);
    expect(data.tickers).toMatchObject([{ symbol: `${prefix}:ETH/USDT`, stale: false }, null, null, {}]);
    const { lastPrice, open24h, priceChange24h } = data.tickers[3];
    expectNear(lastPrice, world.price({ base: 'BTC', quote: 'USDT' }, clock.now()), 0.01);
    expectNear(priceChange24h, lastPrice / open24h - 1);
    expect(pathsOf(vendor(source), /ticker|kline|candle/i)).toHaveLength(1);
  });

  it('give `Market.lastPrice` and `Market.ticker` for a whole list in one request', async () => {
    const { data, vendor } = await start(['OKX']);
    const { markets } = await data(
      '{ markets(search: "usdt", first: 5) { nodes { lastPrice ticker { lastPrice } } } }',
    );
    expect(markets.nodes).toHaveLength(5);
    for (const { lastPrice, ticker } of markets.nodes) expect(lastPrice).toBe(ticker.lastPrice ?? 'a price');
    expect(pathsOf(vendor('OKX'), /ticker|candle/)).toHaveLength(1);
  });

  it('leave `Market.lastPrice` to the candles when their route fails', async () => {
    const { data, vendor } = await start(['BINANCE']);
    vendor('BINANCE').fail({ status: 404, text: 'Not Found' }, { path: 'ticker' });
    const { market } = await data(
      '{ market(symbol: "binance:BTC/USDT") { lastPrice candles(interval: HOUR_1, last: 1) { nodes { close } } } }',
    );
    expect(market.lastPrice).toBe(market.candles.nodes[0].close);
  });

  it('of pools and tokens come from the batch lookups, names and all', async () => {
    const { data, query, world, vendor, clock } = await start(['GECKOTERMINAL']);
    const pools = world.pools.filter(({ major, chain }) => major && chain.slug === 'ethereum');
    const markets = pools.flatMap(({ address, base }) => [
      `pool:ethereum:${address}`,
      `pool:ethereum:${address}:quote`,
      `token:ethereum:${base.address}`,
    ]);
    const { tickers } = await data(TICKERS, { markets });
    const usd = ({ asset }, agoMs = 0) => world.price({ base: asset, quote: 'USD' }, clock.now() - agoMs);
    for (const [n, { base, quote }] of pools.entries()) {
      const [ofBase, ofQuote, ofToken] = tickers.slice(3 * n);
      for (const ticker of [ofBase, ofToken]) {
        expectNear(ticker.lastPrice, usd(base), 0.01);
        expect(Number(ticker.priceChange24h)).toBeCloseTo(usd(base) / usd(base, DAY) - 1, 2);
        expect(ticker).toMatchObject({ quoteVolume24h: expect.any(String), high24h: null, volume24h: null });
      }
      expectNear(ofQuote.lastPrice, usd(quote), 0.01);
      expect(ofQuote.priceChange24h).toBeNull();
    }
    expect(vendor('GECKOTERMINAL').requests).toHaveLength(3);

    const named = await data('query ($markets: [String!]!) { tickers(markets: $markets) { market { base } } }', {
      markets,
    });
    expect(named.tickers.map(({ market }) => market.base)).toEqual(
      pools.flatMap(({ base, quote }) => [base.symbol, quote.symbol, base.symbol]),
    );
    expect(vendor('GECKOTERMINAL').requests).toHaveLength(3);

    const unknown = ['1', '2', '3'].map((digit) => `pool:ethereum:0x${digit.repeat(40)}`);
    const { errors } = await query(TICKERS, { markets: unknown });
    expect(errors.map(({ extensions }) => extensions.code)).toEqual(Array(3).fill('UNKNOWN_MARKET'));
    expect(vendor('GECKOTERMINAL').requests).toHaveLength(4);
  });

  it('of a pool come from its candles when its lookup fails', async () => {
    const { data, world, vendor, clock } = await start(['KLINE']);
    const { address, base } = world.pools.findLast(({ major, chain }) => major && chain.slug === 'ethereum');
    vendor('KLINE').fail({ status: 500, body: { code: 99001, message: 'Internal error' } }, { path: '/market/pools' });
    const { tickers } = await data(TICKERS, { markets: [`pool:ethereum:${address}`] });
    expectNear(tickers[0].open24h, world.price({ base: base.asset, quote: 'USD' }, clock.now() - DAY), 0.01);
  });

  it.each([
    ['KWERY', 'kwery:hyperliquid:BTC'],
    ['MOXIE', 'moxie:BTC/NGN'],
  ])('of %s come from the candles of the last 24 hours', async (source, market) => {
    const { data, clock } = await start([source]);
    const {
      tickers: [ticker],
    } = await data(TICKERS, { markets: [market] });
    const {
      market: { intervals, lastPrice },
    } = await data('query ($market: String!) { market(symbol: $market) { intervals lastPrice } }', { market });
    const interval = intervals.find((name) => GRIDS[name].lengthMs >= 300_000);
    const {
      candles: { nodes },
    } = await data(
      `query ($market: String!, $from: DateTime!) {
        candles(market: $market, interval: ${interval}, from: $from) { nodes { open high low volume } } }`,
      { market, from: clock.now() - DAY },
    );
    const all = (field) => nodes.map((node) => Number(node[field]));
    expect(ticker).toMatchObject({ lastPrice, open24h: nodes[0].open, bid: null, stale: false });
    expect(Number(ticker.high24h)).toBe(Math.max(...all('high'), lastPrice));
    expect(Number(ticker.low24h)).toBe(Math.min(...all('low'), lastPrice));
    if (nodes[0].volume === null) expect(ticker.volume24h).toBeNull();
    else
      expectNear(
        ticker.volume24h,
        all('volume').reduce((a, b) => a + b),
      );
  });

  it('of a `swaps:` market have no 24-hour figures where the swaps do not reach back a day', async () => {
    const { data, world } = await start(['GECKOTERMINAL']);
    const { address } = world.pools.findLast(({ major, chain }) => major && chain.slug === 'ethereum');
    const { tickers } = await data(TICKERS, { markets: [`swaps:ethereum:${address}`] });
    expect(tickers).toMatchObject([
      { lastPrice: expect.any(String), open24h: null, priceChange24h: null, volume24h: null },
    ]);
  });

  it('are refused past 200, whatever the limit on lists, before any request', async () => {
    const { error, vendor } = await startTestGateway({ sources: ['OKX'], env: { MAX_LIST_ARGUMENT_ITEMS: '500' } });
    expect((await error(TICKERS, { markets: Array(201).fill('okx:BTC/USDT') })).message).toContain('up to 200');
    expect(vendor('OKX').requests).toEqual([]);
  });
});

describe('tickerUpdates', () => {
  it('follows the sockets of all exchanges in one subscription, beside a bad market', async () => {
    const clock = shiftedClock();
    const { subscribe, vendor } = await startTestGateway({
      sources: EXCHANGES,
      clock,
      env: { STREAM_LINGER_SECONDS: '0' },
    });
    const markets = EXCHANGES.map((source) => `${source.toLowerCase()}:BTC/USDT`);
    const { messages, errors, stop } = subscribe(UPDATES, { markets: [...markets, 'okx:NOPE'] });
    const topics = () => EXCHANGES.map((source) => vendor(source).topics().length);
    await expect.poll(topics, PATIENT).toEqual([1, 1, 1, 1]);
    for (const source of EXCHANGES) vendor(source).fail('hang');
    const changed = () => [
      ...new Set(messages.slice(1).flatMap(({ tickerUpdates }) => tickerUpdates.map(({ symbol }) => symbol))),
    ];
    await expect.poll(() => changed().sort(), PATIENT).toEqual(markets);
    expect(messages[0].tickerUpdates.map(({ symbol }) => symbol)).toEqual([...markets, 'okx:NOPE']);
    expect(errors).toMatchObject([{ path: ['tickerUpdates', 4, 'lastPrice'], extensions: { code: 'UNKNOWN_MARKET' } }]);
    stop();
    await expect.poll(topics, PATIENT).toEqual([0, 0, 0, 0]);
  });
});

describeWithRedis('replicas', () => {
  it('share one upstream subscription, and the other takes it over', async () => {
    const [redis, clock, sources] = [await startRedis(), shiftedClock(), ['BINANCE']];
    const sandbox = await startTestSandbox({ sources, clock });
    const replica = () => startTestGateway({ sandbox, sources, clock, env: { REDIS_URL: redis.url } });
    const [holder, follower, vendor] = [await replica(), await replica(), sandbox.vendor('BINANCE')];
    holder.subscribe(UPDATES, { markets: ['binance:BTC/USDT'] });
    await expect.poll(() => vendor.topics(), PATIENT).toHaveLength(1);
    const { messages } = follower.subscribe(UPDATES, { markets: ['binance:btcusdt'] });
    await expect.poll(() => messages.length, PATIENT).toBeGreaterThan(1);
    expect([vendor.topics().length, pathsOf(vendor, /exchangeInfo/).length]).toEqual([1, 1]);

    await holder.close();
    const before = messages.length;
    await expect.poll(() => messages.length, PATIENT).toBeGreaterThan(before + 1);
    await expect.poll(() => vendor.topics(), PATIENT).toHaveLength(1);
  });

  it.each([
    ['KUCOIN', 'kucoin:BTC/USDT'],
    ['KWERY', 'kwery:hyperliquid:BTC'],
  ])('that start while %s is down serve the history that others stored', async (source, market) => {
    const [redis, clock, sources] = [await startRedis(), frozenClock(), [source]];
    const sandbox = await startTestSandbox({ sources, clock });
    const replica = () => startTestGateway({ sandbox, sources, clock, env: { REDIS_URL: redis.url } });
    const history = `{ candles(market: "${market}", interval: HOUR_1, from: "2026-03-05", to: "2026-03-06") { nodes { close } } }`;
    const stored = await (await replica()).data(history);
    expect(stored.candles.nodes).toHaveLength(24);
    await expect.poll(async () => (await redis.command('KEYS', '*:cache:*')).length).toBeGreaterThan(1);
    sandbox.vendor(source).fail('server-error');
    expect(await (await replica()).data(history)).toEqual(stored);
  });
});
