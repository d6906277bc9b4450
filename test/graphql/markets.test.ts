import { describe, expect, it } from 'vitest';
import { frozenClock } from '../support/clocks.ts';
import { startTestGateway } from '../support/gateway.ts';

const MARKET = `query ($symbol: String!) {
  market(symbol: $symbol) { id symbol base quote sources lastPrice candles(interval: HOUR_1, last: 2) { nodes { close } } }
}`;
const SEARCH = `query ($search: String, $source: Source, $first: Int, $after: String) {
  markets(search: $search, source: $source, first: $first, after: $after) {
    nodes { symbol } pageInfo { hasNextPage endCursor } warnings { code source }
  }
}`;
const symbolsOf = ({ markets }) => markets.nodes.map(({ symbol }) => symbol);
const start = (sources) => startTestGateway({ sources, clock: frozenClock() });

describe('a market', () => {
  it('is the same in every spelling, and by its id in a fresh process', async () => {
    const { data, sandbox } = await start(['KUCOIN']);
    const { market } = await data(MARKET, { symbol: 'kucoin:BTC/USDT' });
    expect(market).toMatchObject({ symbol: 'kucoin:BTC/USDT', base: 'BTC', quote: 'USDT', sources: ['KUCOIN'] });
    for (const symbol of ['kucoin:BTCUSDT', 'KuCoin:btc-usdt', 'kucoin:BTC_USDT']) {
      expect(await data(MARKET, { symbol })).toEqual({ market });
    }
    const fresh = await startTestGateway({ sandbox });
    const { node } = await fresh.data('query ($id: ID!) { node(id: $id) { ... on Market { symbol } } }', {
      id: market.id,
    });
    expect(node.symbol).toBe(market.symbol);
  });

  it.each(['BTC/USTD', 'USDT/BTC', 'btc'])('that is unknown as %s suggests a near match', async (name) => {
    const { error } = await start(['BINANCE']);
    const expected = { code: 'UNKNOWN_MARKET', message: expect.stringContaining('"binance:BTC/USDT"') };
    expect(await error(MARKET, { symbol: `binance:${name}` })).toMatchObject(expected);
  });

  it.each([
    ['okx:BTC/USDT', 'okx to SOURCES'],
    ['kwery:hyperliquid:BTC', 'KWERY_API_KEY'],
    [`pool:ethereum:0x${'1'.repeat(40)}`, 'geckoterminal to SOURCES'],
    [`token:138:0x${'1'.repeat(40)}`, 'token_aggregation to SOURCES'],
    [`swaps:ethereum:0x${'1'.repeat(64)}`, 'LP_INTELLIGENCE'],
  ])('such as %s, whose source is off, names the setting', async (symbol, remedy) => {
    const { error } = await start(['BINANCE']);
    const expected = { code: 'SOURCE_NOT_CONFIGURED', message: expect.stringContaining(remedy) };
    expect(await error(MARKET, { symbol })).toMatchObject(expected);
  });

  it('has candles and a price in every on-chain form', async () => {
    const { data, world } = await start(['KLINE', 'GECKOTERMINAL', 'LP_INTELLIGENCE', 'TOKEN_AGGREGATION']);
    const pool = world.pools.findLast(({ kind, chain }) => kind === 'V4' && chain.slug === 'ethereum');
    const token = world.tokens.find(({ chain, priced }) => chain.evmChainId === 138 && priced);
    for (const [symbol, base, quote] of [
      [`pool:ethereum:${pool.address}`, pool.base.symbol, 'USD'],
      [`pool:ethereum:${pool.address}:quote`, pool.quote.symbol, 'USD'],
      [`token:ethereum:${pool.base.address}`, pool.base.symbol, 'USD'],
      [`token:defi-oracle-meta:${token.address}`, token.symbol, 'USD'],
      [`swaps:ethereum:${pool.address}`, pool.token0.symbol, pool.token1.symbol],
      [`swaps:ethereum:${pool.address}:inverse`, pool.token1.symbol, pool.token0.symbol],
    ]) {
      const { market } = await data(MARKET, { symbol });
      expect(market).toMatchObject({ symbol, base, quote, lastPrice: market.candles.nodes.at(-1).close });
    }
  });
});

describe('failover between real adapters', () => {
  const CANDLES = `query ($market: String!) {
    candles(market: $market, interval: HOUR_1, last: 24) { nodes { openTime close } provenance { source } warnings { code } }
  }`;
  const majorPool = (world) => world.pools.findLast(({ major, chain }) => major && chain.slug === 'ethereum');

  it('takes a pool from K-Line alone while that has it, and the same candles from GeckoTerminal when it refuses', async () => {
    const { data, world, vendor, sandbox } = await start(['KLINE', 'GECKOTERMINAL']);
    const variables = { market: `pool:ethereum:${majorPool(world).address}` };
    const { candles } = await data(CANDLES, variables);
    expect(candles).toMatchObject({ nodes: { length: 24 }, provenance: [{ source: 'KLINE' }], warnings: [] });
    expect(vendor('GECKOTERMINAL').requests).toEqual([]);

    vendor('KLINE').fail({ status: 403, text: 'Forbidden' });
    const fresh = await startTestGateway({ sandbox, clock: frozenClock() });
    expect((await fresh.data(CANDLES, variables)).candles).toEqual({
      nodes: candles.nodes,
      provenance: [{ source: 'GECKOTERMINAL' }],
      warnings: [{ code: 'SOURCE_SKIPPED' }],
    });
  });

  it.each(['empty', 'error'])('takes a side that K-Line does not track (%s) from GeckoTerminal', async (untracked) => {
    const sources = ['KLINE', 'GECKOTERMINAL'];
    const { data, world } = await startTestGateway({ sources, clock: frozenClock(), readings: { untracked } });
    const { candles } = await data(CANDLES, { market: `pool:ethereum:${majorPool(world).address}:quote` });
    expect(candles).toMatchObject({ nodes: { length: 24 }, provenance: [{ source: 'GECKOTERMINAL' }], warnings: [] });
  });
});

describe('a search', () => {
  it('puts the best match of each source first, and pages through the rest without loss', async () => {
    const { data, error } = await start(['BINANCE', 'OKX']);
    const whole = symbolsOf(await data(SEARCH, { search: 'btc' }));
    expect(whole.slice(0, 2)).toEqual(['binance:BTC/USDT', 'okx:BTC/USDT']);
    const paged = [];
    let pageInfo = { hasNextPage: true, endCursor: null };
    while (pageInfo.hasNextPage) {
      const result = await data(SEARCH, { search: 'btc', first: 3, after: pageInfo.endCursor });
      paged.push(...symbolsOf(result));
      pageInfo = result.markets.pageInfo;
    }
    expect(paged).toEqual(whole);
    expect(await error(SEARCH, { search: 'eth', after: pageInfo.endCursor })).toMatchObject({ code: 'BAD_USER_INPUT' });
  });

  it('keeps to one source by argument or by prefix', async () => {
    const { data, vendor } = await start(['BINANCE', 'OKX']);
    for (const variables of [{ search: 'eth-usdt', source: 'OKX' }, { search: 'okx:ethusdt' }]) {
      expect(symbolsOf(await data(SEARCH, variables))).toEqual(['okx:ETH/USDT']);
    }
    expect(vendor('BINANCE').requests).toEqual([]);
  });

  it('warns of a source that fails, and fails when all do', async () => {
    const { data, error, vendor } = await start(['BINANCE', 'OKX']);
    vendor('OKX').fail({ status: 403, text: 'Forbidden' });
    const result = await data(SEARCH, { search: 'ethusdt' });
    expect(symbolsOf(result)).toEqual(['binance:ETH/USDT']);
    expect(result.markets.warnings).toEqual([{ code: 'SOURCE_SKIPPED', source: 'OKX' }]);
    expect(await error(SEARCH, { source: 'OKX' })).toMatchObject({ code: 'UPSTREAM_DENIED' });
  });

  it('finds pools', async () => {
    const { data, world } = await start(['GECKOTERMINAL']);
    const pool = world.pools.findLast(({ chain }) => chain.slug === 'ethereum');
    expect(symbolsOf(await data(SEARCH, { search: pool.address }))).toEqual([`pool:ethereum:${pool.address}`]);
  });
});
