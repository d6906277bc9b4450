import { expect, it } from 'vitest';
import { GRIDS } from '../../../src/domain/grid.ts';
import { addressAt, start, WETH } from './setup.ts';

it("gives each side of a pool that pool's own candles", async () => {
  const { data, error, world, vendor } = await start();
  const pool = world.pools.find(({ chain, base }) => chain.evmChainId === 138 && base.address === WETH);
  const closes = (token) =>
    world
      .candles(world.usdSeries(token), GRIDS.HOUR_1, { fromMs: Date.UTC(2026, 3, 25), toMs: Date.UTC(2026, 3, 26) })
      .map(({ close }) => ({ close }));
  const range = 'interval: HOUR_1, from: "2026-04-25", to: "2026-04-26"';
  const answer = await data(`{ pool(chain: 138, address: "${pool.address}") {
    baseToken { address }
    base: candles(${range}) { nodes { close } }
    quote: candles(${range}, series: QUOTE_USD) { nodes { close } }
  } }`);
  expect(answer.pool).toEqual({
    baseToken: { address: WETH },
    base: { nodes: closes(pool.base) },
    quote: { nodes: closes(pool.quote) },
  });
  const asked = vendor.requests.filter(({ path }) => path.endsWith('ohlcv'));
  expect(new Set(asked.map(({ query }) => query.get('poolAddress')))).toEqual(new Set([pool.address]));
  const unknown = await error(`{ candles(market: "pool:138:${addressAt(7)}", ${range}) { nodes { close } } }`);
  expect(unknown.code).toBe('UNKNOWN_MARKET');
});

it("puts a listed pool's reserves on the sides of `Pool`, with no call for each pool", async () => {
  const { data, vendor } = await start();
  const pools = [
    { token0: addressAt(9), token1: WETH, reserves: ['1', '2'] },
    { token0: WETH, token1: addressAt(9), reserves: { token0: '2', token1: '1' } },
    { token0: WETH, token1: addressAt(9), reserves: { a: '2', b: '1' } },
  ].map((pool, index) => ({ ...pool, address: addressAt(index + 1), feeTier: 30 }));
  vendor.fail({ body: { pools: pools.toReversed() } }, { path: '/pools' });
  const page = await data(
    `{ pools(chain: 138, token: "${WETH}") { nodes { marketData { feeTier reserve0 reserve1 reserves } } } }`,
  );
  expect(page.pools.nodes.map(({ marketData }) => marketData)).toEqual([
    { feeTier: '30', reserve0: '1', reserve1: '2', reserves: pools[0].reserves },
    { feeTier: '30', reserve0: '1', reserve1: '2', reserves: pools[1].reserves },
    { feeTier: '30', reserve0: null, reserve1: null, reserves: pools[2].reserves },
  ]);
  expect(vendor.requests.filter(({ path }) => path.includes('/pools/'))).toEqual([]);
});

it("takes market data from the list, and asks a token's own route only for what the list lacks", async () => {
  const { data, vendor, world, tokens } = await start({ 'token-aggregation.max-limit': '2' });
  const list = async (fields, args = '') =>
    (await data(`{ tokens(chain: 138 ${args}) { nodes { marketData { ${fields} } } } }`)).tokens.nodes.map(
      ({ marketData }) => marketData,
    );
  const singles = () => vendor.requests.filter(({ path }) => /tokens\/0x\w+$/.test(path)).length;

  expect(await list('priceUsd hasDodoPool')).toEqual(
    tokens.map((token) => ({ priceUsd: world.price(world.usdSeries(token)), hasDodoPool: expect.any(Boolean) })),
  );
  expect(singles()).toBe(0);
  expect(await list('hasDodoPool externalReports { coinGecko coinMarketCap }', 'search: "cUSDT"')).toEqual([
    { hasDodoPool: true, externalReports: { coinGecko: { symbol: 'cUSDT' }, coinMarketCap: null } },
  ]);
  expect(singles()).toBe(1);
});

it('warns that a search may be cut when it fills a likely cap', async () => {
  const { data, vendor } = await start();
  vendor.override(({ query }) => ({
    body: { results: Array.from({ length: Number(query.get('q')) }, (_, i) => ({ address: addressAt(i + 1) })) },
  }));
  const codes = async (text) =>
    (await data(`{ tokens(chain: 138, search: "${text}") { warnings { code } } }`)).tokens.warnings;
  expect([await codes('19'), await codes('20')]).toEqual([[], [{ code: 'TRUNCATED' }]]);
});

it('types the counts of transport pairs, the database and the origin of its configuration', async () => {
  const { data } = await start();
  const pairCounts = { total: 2, eligible: 2, runtimeReady: 1 };
  const counts = 'pairCounts { total eligible runtimeReady }';
  expect(
    await data(`{
      tokenIndexerHealth { database }
      bridge { routes { ${counts} origin { kind modifiedAt } } metrics { ${counts} } }
    }`),
  ).toEqual({
    tokenIndexerHealth: { database: 'up' },
    bridge: {
      routes: { pairCounts, origin: { kind: 'runtime-file', modifiedAt: '2026-01-01T00:00:00.000Z' } },
      metrics: { pairCounts },
    },
  });
});
