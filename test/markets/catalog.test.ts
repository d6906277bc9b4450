import { describe, expect, it } from 'vitest';
import { parseChain } from '../../src/domain/chains.ts';
import { createMarketCatalog } from '../../src/markets/catalog.ts';
import { arraySource, MINUTE, outage } from '../candles/history/array-source.ts';
import { manualClock } from '../support/clocks.ts';
import { testCall, testRuntime } from '../support/runtime.ts';

const ADDRESS = `0x${'ab'.repeat(20)}`;
const POOL = { chain: parseChain('ethereum'), address: `0x${'cd'.repeat(20)}` };
const provenance = { source: 'OKX', fetchedAtMs: 0, stale: false, simulated: true };

/** A catalog over lists that the sandbox does not have: ones whose names collide. */
function catalogOver(names: string[], graph = {}) {
  const clock = manualClock();
  const seriesOf = (source, id) => arraySource(clock, [], { source, id }).series;
  const listed = names.map((name) => {
    const [base, quote = null] = name.split('/');
    return { id: name, name, aliases: [], base, quote, active: base !== 'ETHOLD' };
  });
  const capabilities = {
    marketList: {
      source: 'OKX',
      label: 'OKX',
      capability: {
        renewal: null,
        load: async () => ({ value: listed, provenance }),
        series: ({ id }) => seriesOf('OKX', id),
      },
    },
    poolCandles: { source: 'KLINE', capability: ({ address }, side) => seriesOf('KLINE', `${address}:${side}`) },
    tokenCandles: { source: 'MOXIE', capability: ({ address }) => seriesOf('MOXIE', address) },
  };
  const sources = { offering: (name) => [capabilities[name] ?? []].flat(), get: () => ({}) };
  const catalog = createMarketCatalog(testRuntime({ clock }), {}, sources, {
    searchPools: async () => ({ pools: [], warnings: [] }),
    ...graph,
  });
  return {
    clock,
    resolve: (symbol) => catalog.resolve(symbol, testCall()),
    search: async (text) =>
      (await catalog.search({ text }, { first: 50 }, testCall())).edges.map(({ node }) => node.symbol),
  };
}

describe('a loose spelling', () => {
  const { resolve } = catalogOver(['AB/CD', 'ABC/D', 'wBTC/USD', 'WBTC/USD']);

  it.each([
    ['okx:abcd', /AB\/CD.* or .*ABC\/D/],
    ['okx:wbtc/usd', /wBTC\/USD.* or .*WBTC\/USD/],
  ])('such as %s that fits two markets is an error that names both', async (symbol, names) => {
    await expect(resolve(symbol)).rejects.toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringMatching(names),
    });
  });

  it('is settled by its separator or by exact case', async () => {
    const markets = await Promise.all(['okx:ab-cd', 'okx:abc_d', 'okx:wBTC/USD'].map(resolve));
    expect(markets.map(({ symbol }) => symbol)).toEqual(['okx:AB/CD', 'okx:ABC/D', 'okx:wBTC/USD']);
  });
});

it('ranks the base asset, then pools, then the start of a name, the quote, and any part', async () => {
  const names = ['WETH/USDT', 'XRP/ETH', 'ETHOLD/USDT', 'ETHFI/EUR', 'ETH/TRY', 'ETH/USDT', 'BTC/USDT'];
  const { search } = catalogOver(names, {
    searchPools: async () => ({ pools: [{ facts: POOL, name: 'WETH / USDC', provenance }], warnings: [] }),
  });
  expect(await search('eth')).toEqual([
    'okx:ETH/USDT',
    'okx:ETH/TRY',
    `pool:ethereum:${POOL.address}`,
    'okx:ETHFI/EUR',
    'okx:ETHOLD/USDT',
    'okx:XRP/ETH',
    'okx:WETH/USDT',
  ]);
  expect(await search('usdt btc')).toContain('okx:BTC/USDT');
  expect(await search(`pool:1:${ADDRESS}:quote`)).toEqual([`pool:ethereum:${ADDRESS}:quote`]);
});

describe("a token's market", () => {
  const symbol = `token:ethereum:${ADDRESS}`;

  it('falls back on its side of its deepest pool, which is looked up once for many callers', async () => {
    let lookups = 0;
    const deepestPool = async () => ++lookups && { pool: POOL, side: 'quote' };
    const { resolve } = catalogOver([], { deepestPool });
    await Promise.all([resolve(symbol), resolve(symbol)]);
    expect((await resolve(symbol)).series.map(({ id }) => id)).toEqual([ADDRESS, `${POOL.address}:quote`]);
    expect(lookups).toBe(1);
  });

  it('does without the pool while the lookup fails, and tries again soon', async () => {
    let deepest = () => Promise.reject(outage());
    const { resolve, clock } = catalogOver([], { deepestPool: () => deepest() });
    expect((await resolve(symbol)).series).toHaveLength(1);
    deepest = async () => ({ pool: POOL, side: 'base' });
    await clock.advance(MINUTE);
    expect((await resolve(symbol)).series).toHaveLength(2);
  });
});
