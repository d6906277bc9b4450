import { describe, expect, it } from 'vitest';
import { ETH, MAIN_SOURCES, openScene, PAGE_INFO, readAll, USDC, WETH } from './scene.ts';

const list = (field, args, fields = 'address') => `query ($after: String) {
  list: ${field}(${args} after: $after) {
    nodes { ${fields} } ${PAGE_INFO} warnings { code source } provenance { source } ${field === 'pools' ? 'order' : ''}
  }
}`;
const all = (data, ...question) => readAll(async (after) => (await data(list(...question), { after })).list);
const addresses = (rows) => rows.map(({ address }) => address);
const holds = (pool, ...tokens) => tokens.every((token) => [pool.token0.address, pool.token1.address].includes(token));
const ofUsdc = `chain: 1, token: "${USDC}"`;

describe('pools', () => {
  it.each(MAIN_SOURCES)("pages through all of a token's pools at %s, each once", async (source) => {
    const { data, world } = await openScene();
    const kinds = { GECKOTERMINAL: ['V3', 'V4', 'OTHER'], HYDRIC: ['V3', 'V4'], LP_INTELLIGENCE: ['V4'] }[source];
    const truth = world.pools.filter(
      (pool) => pool.chain.evmChainId === 1 && holds(pool, WETH) && kinds.includes(pool.kind),
    );
    const { nodes, pages } = await all(data, 'pools', `chain: 1, token: "${WETH}", source: ${source}, first: 7`);
    expect(pages.length).toBeGreaterThan(2);
    expect(pages[0].provenance).toEqual([{ source }]);
    expect(addresses(nodes).sort()).toEqual(addresses(truth).sort());
  });

  it.each([
    [`${ofUsdc}, orderBy: TVL`, 'TVL', 'tvlUsd', -1],
    [`${ofUsdc}, orderBy: TVL, ascending: true`, 'TVL', 'tvlUsd', 1],
    [`${ofUsdc}, orderBy: YIELD, yieldWindow: DAY_30`, 'YIELD', 'stats(window: DAY_30) { feeApr }', -1],
    ['chain: 1, orderBy: VOLUME', 'VOLUME', 'stats { volumeUsd }', -1],
    [`${ofUsdc}, orderBy: NEWEST`, 'NEWEST', 'createdBlock', -1],
  ])('sorts by %s and says so', async (args, order, field, direction) => {
    const { data, paths } = await openScene();
    const page = (await data(list('pools', `${args}, first: 12`, field))).list;
    const leaf = (value) => (typeof value === 'object' ? leaf(Object.values(value)[0]) : Number(value));
    const values = page.nodes.map(leaf);
    expect(page.order).toBe(order);
    expect(new Set(values).size).toBeGreaterThan(8);
    expect(values).toEqual(values.toSorted((a, b) => direction * (a - b)));
    expect(MAIN_SOURCES.flatMap(paths)).toHaveLength(1);
  });

  it('sorts by the swaps of the last 24 hours', async () => {
    const { data } = await openScene();
    const page = (await data(list('pools', 'chain: 1, orderBy: TRANSACTIONS, first: 12', 'activity { buys sells }')))
      .list;
    const counts = page.nodes.map(({ activity }) => activity.at(-1).buys + activity.at(-1).sells);
    expect(page.order).toBe('TRANSACTIONS');
    expect(new Set(counts).size).toBeGreaterThan(4);
    expect(counts).toEqual(counts.toSorted((a, b) => b - a));
  });

  it('gives each pool once when two trade places across the cursor', async () => {
    const { data, vendor, clock } = await openScene(['GECKOTERMINAL']);
    const ranking = Array.from({ length: 50 }, (_, index) => `0x${String(index + 1).padStart(40, '0')}`);
    vendor('GECKOTERMINAL').override(({ query }) => {
      const page = ranking.slice((Number(query.get('page')) - 1) * 20).slice(0, 20);
      return { body: { data: page.map((address) => ({ id: `eth_${address}`, attributes: { address } })) } };
    });
    const { nodes } = await readAll(async (after) => {
      const page = (await data(list('pools', 'chain: 1, first: 20'), { after })).list;
      if (!after) [ranking[5], ranking[30]] = [ranking[30], ranking[5]];
      clock.jump(60_000);
      return page;
    });
    expect(addresses(nodes).sort()).toEqual(ranking.toSorted());
  });

  it('passes a trending window on to the source', async () => {
    const { data, vendor } = await openScene();
    const page = (await data(list('pools', 'chain: 1, orderBy: TRENDING, trendingWindow: HOUR_6, first: 3'))).list;
    expect(page).toMatchObject({ order: 'TRENDING', nodes: { length: 3 } });
    expect(vendor('GECKOTERMINAL').requests[0].query.get('duration')).toBe('6h');
  });

  describe.each(['GECKOTERMINAL', 'HYDRIC'])('with only %s', (source) => {
    const isV3 = ({ protocol }) => protocol.slug === 'uniswap-v3';
    it.each([
      [`pairedWith: ["${USDC}"]`, (pool) => holds(pool, USDC)],
      ['protocols: ["uniswap-v3"]', isV3],
      ['excludeProtocols: ["uniswap-v3", "uniswap-v2"]', (pool) => pool.kind === 'V4'],
      ['protocols: ["uniswap-v3"], minTvlUsd: 300000', (pool, tvlUsd) => isV3(pool) && tvlUsd >= 300_000],
    ])('applies %s exactly', async (filter, isWanted) => {
      const { data, world } = await openScene([source]);
      const pools = world.pools.filter((pool) => pool.chain.evmChainId === 1 && holds(pool, WETH));
      const truth = pools.filter((pool) => isWanted(pool, Number(world.poolState(pool).tvlUsd)));
      const { nodes } = await all(data, 'pools', `chain: 1, token: "${WETH}", ${filter}, first: 9`);
      expect(truth.length).toBeGreaterThan(0);
      expect(addresses(nodes).sort()).toEqual(addresses(truth).sort());
    });
  });

  it('prefers a source that applies the filters itself', async () => {
    const { data, world } = await openScene();
    const page = (await data(list('pools', `${ofUsdc}, kinds: [V3]`))).list;
    const truth = world.pools.filter((pool) => pool.kind === 'V3' && holds(pool, USDC));
    expect(page.provenance).toEqual([{ source: 'HYDRIC' }]);
    expect(addresses(page.nodes).sort()).toEqual(addresses(truth).sort());
  });

  it('says so when its source lacks one of the protocols named', async () => {
    const { data } = await openScene();
    const warnings = async (args) => (await data(list('pools', `${args}, first: 1`))).list.warnings;
    expect(await warnings(`${ofUsdc}, protocols: ["uniswap-v3", "uniswap-v4"]`)).toEqual([]);
    expect(await warnings(`${ofUsdc}, protocols: ["uniswap-v2", "uniswap-v3"]`)).toEqual([
      { code: 'INEXACT', source: 'HYDRIC' },
    ]);
    expect(await warnings('chain: 1, protocols: ["uniswap-v2", "uniswap-v4"]')).toEqual([
      { code: 'INEXACT', source: 'LP_INTELLIGENCE' },
    ]);
  });

  it('finds pools by text, by basket, and by an address without a chain', async () => {
    const { data } = await openScene();
    const symbols = async (args) =>
      (await data(list('pools', args, 'token0 { symbol } token1 { symbol }'))).list.nodes.map(({ token0, token1 }) =>
        [token0.symbol, token1.symbol].sort().join('/'),
      );
    expect(await symbols('search: "pepe"')).toEqual(['PEPE/WETH']);
    expect(await symbols('chain: 1, basket: "btc-pegged-tokens", pairedWithBasket: "usd-stablecoins"')).toEqual([
      'USDC/WBTC',
    ]);
    const opStack = await data(list('pools', 'token: "0x4200000000000000000000000000000000000006"', 'chain { slug }'));
    expect(new Set(opStack.list.nodes.map(({ chain }) => chain.slug))).toEqual(new Set(['base', 'unichain']));
  });

  it('says which chain it took for an address that no source can place', async () => {
    const { data, vendor } = await openScene(['HYDRIC']);
    vendor('HYDRIC').fail('html', { path: '/tokens' });
    const page = (await data(list('pools', `token: "${USDC}", first: 1`, 'chain { slug }'))).list;
    expect(page).toMatchObject({ nodes: [{ chain: { slug: 'ethereum' } }], warnings: [{ code: 'INEXACT' }] });
  });

  it('says so when it had to narrow a list to the major tokens', async () => {
    const { data } = await openScene();
    const page = (await data(list('pools', 'orderBy: YIELD, first: 3'))).list;
    expect(page).toMatchObject({
      order: 'YIELD',
      nodes: { length: 3 },
      warnings: [{ code: 'INEXACT', source: 'HYDRIC' }],
    });
  });

  it('gives the same list under a token, with the same cursors', async () => {
    const { data } = await openScene();
    const top = (await data(list('pools', `chain: 1, token: "${ETH}", first: 6`))).list;
    const { endCursor } = (await data(list('pools', `chain: 1, token: "${ETH}", first: 3`))).list.pageInfo;
    const { token } = await data(
      `{ token(chain: 1, address: "${ETH}") { pools(first: 3, after: "${endCursor}") { nodes { address } } } }`,
    );
    expect(token.pools.nodes).toEqual(top.nodes.slice(3));
  });

  it('binds a cursor to its filters', async () => {
    const { data, error } = await openScene();
    const after = (await data(list('pools', `${ofUsdc}, first: 1`))).list.pageInfo.endCursor;
    for (const args of ['chain: 1', `${ofUsdc}, minTvlUsd: 5`, `${ofUsdc}, source: HYDRIC`]) {
      expect(await error(list('pools', args), { after })).toMatchObject({ code: 'BAD_USER_INPUT' });
    }
  });

  it.each([
    [`${ofUsdc}, orderBy: YIELD`, 'SOURCE_NOT_CONFIGURED', 'HYDRIC'],
    ['basket: "usd-stablecoins"', 'SOURCE_NOT_CONFIGURED', 'HYDRIC'],
    ['chain: "solana", orderBy: YIELD', 'SOURCE_NOT_CONFIGURED', 'yield of pools on Solana'],
    ['orderBy: TRENDING, ascending: true', 'BAD_USER_INPUT', 'TRENDING'],
    ['chain: 138', 'SOURCE_NOT_CONFIGURED', 'token_aggregation'],
    [`${ofUsdc}, orderBy: YIELD, source: GECKOTERMINAL`, 'BAD_USER_INPUT', 'GeckoTerminal'],
    ['source: BINANCE', 'BAD_USER_INPUT', '`source`'],
    [`pairedWith: ["${USDC}"]`, 'BAD_USER_INPUT', '`token`'],
    ['yieldWindow: DAY_7', 'BAD_USER_INPUT', 'YIELD'],
    ['ascending: true', 'BAD_USER_INPUT', 'orderBy'],
    ['minTvlUsd: -1', 'BAD_USER_INPUT', 'negative'],
    ['protocols: ["a b"]', 'BAD_USER_INPUT', 'slugs'],
    ['token: "0x12"', 'BAD_USER_INPUT', 'address'],
    [`search: "${'x'.repeat(201)}"`, 'BAD_USER_INPUT', '200'],
  ])('refuses %s before any request', async (args, code, hint) => {
    const { error, callCount } = await openScene(['GECKOTERMINAL']);
    expect(await error(list('pools', args))).toMatchObject({ code, message: expect.stringContaining(hint) });
    expect(callCount()).toBe(0);
  });
});

describe('tokens', () => {
  it.each(MAIN_SOURCES)('and pools have rows without any argument when only %s is on', async (source) => {
    const { data } = await openScene([source]);
    const { pools, tokens } = await data('{ pools { nodes { id } } tokens { nodes { id } } }');
    expect(pools.nodes.length).toBeGreaterThan(5);
    expect(tokens.nodes.length).toBeGreaterThan(5);
  });

  it.each(MAIN_SOURCES)('finds tokens by text at %s, each once', async (source) => {
    const { data } = await openScene([source]);
    const { nodes } = await all(data, 'tokens', 'chain: 1, search: "aMbEr", first: 3', 'name');
    expect(nodes).toHaveLength(8);
    expect(new Set(nodes.map(({ name }) => name)).size).toBe(8);
    for (const { name } of nodes) expect(name).toMatch(/^Amber /);
  });

  it.each([
    ['HYDRIC', 'chain: 1'],
    ['GECKOTERMINAL', 'chain: 1, search: "amber"'],
    ['TOKEN_AGGREGATION', 'chain: 138'],
    ['TOKEN_AGGREGATION', 'chain: 138, curated: true'],
  ])('keeps exactly the tokens with enough liquidity at %s for %s', async (source, args) => {
    const { data } = await openScene([source]);
    const read = async (filter) => (await all(data, 'tokens', `${args} ${filter}`, 'address liquidityUsd')).nodes;
    const whole = await read('');
    const amounts = whole.map(({ liquidityUsd }) => Number(liquidityUsd)).sort((a, b) => b - a);
    const floor = Math.round((amounts[1] + amounts[2]) / 2);
    const deep = await read(`minLiquidityUsd: "${floor}"`);
    expect(deep).toHaveLength(2);
    expect(deep).toEqual(whole.filter(({ liquidityUsd }) => Number(liquidityUsd) >= floor));
  });

  it('refuses a floor on liquidity at a source that has no such figure', async () => {
    const { error } = await openScene(['LP_INTELLIGENCE']);
    expect((await error(list('tokens', 'minLiquidityUsd: 1, source: LP_INTELLIGENCE'))).code).toBe('BAD_USER_INPUT');
  });

  it('lists hostile tokens without failing and without making values up', async () => {
    const { data, world } = await openScene();
    const { nodes } = await all(
      data,
      'tokens',
      'chain: 1, source: LP_INTELLIGENCE, first: 500',
      'address symbol name logoUrl priceUsd',
    );
    const named = (asset) =>
      nodes.find(({ address }) => address === world.tokens.find((token) => token.asset === asset).address);
    expect(named('MARKUP').name).toBe('<img src=x onerror=alert(1)>');
    expect(named('MARKUP').logoUrl ?? 'https:').toMatch(/^https:/);
    expect(named('PADDED').symbol).toBe('PAD');
    expect(named('HUGE').name.length).toBeLessThanOrEqual(128);
    expect(named('NOPRICE').priceUsd).toBeNull();
  });
});

it('suggests only sources that cover the chain', async () => {
  const { error, data } = await openScene(['HYDRIC']);
  const suggested = async (field) => (await error(`{ ${field} { __typename } }`)).message.match(/(?<=add )\w+/g);
  expect(await suggested('pools(chain: "solana")')).toEqual(['geckoterminal']);
  expect(await suggested(`pool(chain: "linea", address: "${USDC}")`)).toEqual(['geckoterminal', 'kline']);
  expect(await suggested(`token(chain: 138, address: "${WETH}")`)).toEqual(['token_aggregation']);
  expect(await suggested('pools(chain: "bitcoin")')).toBeNull();
  expect(await data(`{ token(chain: 1, address: "${WETH}") { trendingRank } }`)).toEqual({
    token: { trendingRank: null },
  });
});

it('lists chains with the sources that have data for them', async () => {
  const { data } = await openScene();
  const { chains } = await data('{ chains { slug evmChainId sources } }');
  expect(chains).toContainEqual({ slug: 'ethereum', evmChainId: 1, sources: MAIN_SOURCES });
  expect(chains).toContainEqual({ slug: 'solana', evmChainId: null, sources: ['GECKOTERMINAL'] });
  expect(chains).toContainEqual({ slug: 'bitcoin', evmChainId: null, sources: [] });
});
