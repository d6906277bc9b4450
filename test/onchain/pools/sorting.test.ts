import { describe, expect, it } from 'vitest';
import { hex, pageOf, poolsBody } from '../gecko-rows.ts';
import { NO_RETRIES, openScene, PAGE_INFO, readAll, USDC, WETH } from '../scene.ts';

const list = (args, fields = 'address') => `query ($after: String) {
  pools(${args} after: $after) { nodes { ${fields} } order ${PAGE_INFO} warnings { code message } provenance { source } }
}`;
const addresses = (pools) => pools.map(({ address }) => address);
const holds = (pool, token) => [pool.token0.address, pool.token1.address].includes(token);

describe('an order that no source has', () => {
  it.each([
    ['TVL', -1, (state) => state.tvlUsd],
    ['TVL, ascending: true', 1, (state) => state.tvlUsd],
    ['VOLUME, ascending: true', 1, (state) => state.stats.DAY_1.volumeUsd],
    ['NEWEST, ascending: true', 1, (_, pool) => pool.createdAtMs],
  ])('sorts a whole list by %s and pages it, with no warning', async (order, direction, figure) => {
    const { data, world } = await openScene(['GECKOTERMINAL']);
    const value = (pool) => Number(figure(world.poolState(pool), pool));
    const truth = world.pools.filter(({ chain }) => chain.slug === 'base');
    truth.sort((a, b) => direction * (value(a) - value(b)));
    const { nodes, pages } = await readAll(
      async (after) => (await data(list(`chain: "base", orderBy: ${order}, first: 4`), { after })).pools,
    );
    expect(pages.length).toBeGreaterThan(1);
    expect(addresses(nodes)).toEqual(addresses(truth));
    expect(pages.flatMap(({ warnings }) => warnings)).toEqual([]);
  });

  it('reads 100 pools of a longer list, and says so on the first page', async () => {
    const { data, vendor, callCount } = await openScene(['GECKOTERMINAL']);
    const tokens = [[WETH], [USDC]];
    const pools = Array.from({ length: 150 }, (_, i) => ({ address: hex(i + 1), tokens, reserve_in_usd: `${i + 1}` }));
    vendor('GECKOTERMINAL').override(({ query }) => ({ body: poolsBody('eth', pageOf(pools, query)) }));
    const page = (await data(list('chain: 1, orderBy: TVL, first: 2', 'tvlUsd'))).pools;
    expect(page.nodes).toEqual([{ tvlUsd: '100' }, { tvlUsd: '99' }]);
    expect(page.warnings).toEqual([{ code: 'INEXACT', message: expect.stringContaining('first 100 pools') }]);
    expect(callCount()).toBe(5);
  });

  it('looks up the yields of a search at another source, within a bound, and puts unknown ones last', async () => {
    const { data, paths } = await openScene();
    const page = (await data(list('search: "WETH", orderBy: YIELD, first: 100', 'stats { feeApr }'))).pools;
    const yields = page.nodes.map(({ stats }) => Number(stats.feeApr ?? -1));
    expect(yields.filter((value) => value > 0).length).toBeGreaterThan(5);
    expect(yields.at(-1)).toBe(-1);
    expect(yields).toEqual(yields.toSorted((a, b) => b - a));
    expect(page.warnings).toContainEqual({ code: 'INEXACT', message: expect.stringContaining('come last') });
    expect(paths('HYDRIC').length).toBeLessThanOrEqual(40);
  });

  it('fails when the source of the figure is down, and does not pass the list off as sorted', async () => {
    const { error, takeDown } = await openScene(undefined, { env: NO_RETRIES });
    takeDown('HYDRIC');
    expect(await error(list('search: "PEPE", orderBy: YIELD'))).toMatchObject({ source: 'HYDRIC' });
  });

  it('says that a list over all chains holds only trending pools', async () => {
    const { data } = await openScene();
    const { order, warnings } = (await data(list('orderBy: VOLUME, first: 1'))).pools;
    expect(order).toBe('VOLUME');
    expect(warnings[0].message).toContain('trending');
  });
});

describe('a filter', () => {
  it('on TVL keeps the pools of every design', async () => {
    const { data, world } = await openScene();
    const truth = world.pools.filter(
      (pool) => pool.chain.evmChainId === 1 && holds(pool, WETH) && Number(world.poolState(pool).tvlUsd) >= 100_000,
    );
    const page = (await data(list(`chain: 1, token: "${WETH}", minTvlUsd: 100000, first: 500`))).pools;
    expect(truth.some(({ kind }) => kind === 'OTHER')).toBe(true);
    expect(addresses(page.nodes).sort()).toEqual(addresses(truth).sort());
    expect(page.warnings).toEqual([]);
  });

  it.each([
    [`pairedWith: ["${USDC}"]`, 'concentrated-liquidity'],
    ['excludeKinds: [V4]', 'concentrated-liquidity'],
    ['orderBy: NEWEST', 'Uniswap v4'],
  ])('says so when %s moves the list to a source with fewer designs', async (args, designs) => {
    const { data } = await openScene();
    const { warnings } = (await data(list(`chain: 1, token: "${WETH}", ${args}`))).pools;
    expect(warnings).toContainEqual({ code: 'INEXACT', message: expect.stringContaining(`only ${designs} pools`) });
  });

  it.each([
    ['kinds: [V3]', (pool) => pool.kind === 'V3'],
    ['excludeKinds: [V3, V4]', (pool) => pool.kind === 'OTHER'],
    ['search: "pepe"', (pool) => pool.base.symbol === 'PEPE'],
    ['orderBy: TRENDING', () => true],
  ])("applies %s to a token's pools at a source that cannot", async (args, isWanted) => {
    const { data, world } = await openScene(['GECKOTERMINAL']);
    const truth = world.pools.filter((pool) => pool.chain.evmChainId === 1 && holds(pool, WETH) && isWanted(pool));
    const { nodes } = (await data(list(`chain: 1, token: "${WETH}", ${args}, first: 500`))).pools;
    expect(truth.length).toBeGreaterThan(0);
    expect(addresses(nodes).sort()).toEqual(addresses(truth).sort());
  });
});
