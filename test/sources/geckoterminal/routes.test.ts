import { describe, expect, it } from 'vitest';
import { createSettings } from '../../../src/config/setting.ts';
import { geckoterminal } from '../../../src/sources/geckoterminal/index.ts';
import { frozenClock } from '../../support/clocks.ts';
import { startTestGateway } from '../../support/gateway.ts';
import { testCall } from '../../support/runtime.ts';
import { openSource, startTestSandbox } from '../../support/sandbox.ts';
import { USDC, WETH, WETH_USDC } from './replay.ts';

async function start(plan?: string) {
  const options = { sources: ['GECKOTERMINAL'], clock: frozenClock() };
  const sandbox = await startTestSandbox(options);
  const vendor = sandbox.vendor('GECKOTERMINAL');
  const env = plan ? { GECKOTERMINAL_PLAN: plan, GECKOTERMINAL_API_KEY: vendor.apiKey } : {};
  const gateway = await startTestGateway({ ...options, sandbox, env });
  return { ...gateway, vendor, paths: () => vendor.requests.map(({ path }) => path) };
}

const POOL = `pool(chain: 1, address: "${WETH_USDC}")`;
const TOKEN = `token(chain: 1, address: "${USDC}")`;

describe('GeckoTerminal lists', () => {
  it.each([
    ['chain: 1', '/networks/eth/pools', { sort: 'h24_volume_usd_desc' }],
    ['chain: "polygon", orderBy: TRANSACTIONS', '/networks/polygon_pos/pools', { sort: 'h24_tx_count_desc' }],
    ['chain: 1, protocols: ["uniswap-v3"]', '/networks/eth/dexes/uniswap_v3/pools', {}],
    ['chain: 1, protocols: ["uniswap-v4"]', '/networks/eth/dexes/uniswap-v4-ethereum/pools', {}],
    ['orderBy: TRENDING', '/networks/trending_pools', { duration: '24h' }],
    ['chain: "solana", orderBy: TRENDING', '/networks/solana/trending_pools', {}],
    ['orderBy: NEWEST', '/networks/new_pools', {}],
    ['chain: "base", orderBy: NEWEST', '/networks/base/new_pools', {}],
    [`chain: 1, token: "${WETH}"`, `/networks/eth/tokens/${WETH}/pools`, {}],
    ['chain: 1, search: "WETH"', '/search/pools', { query: 'WETH', network: 'eth' }],
  ])('serves pools(%s) from %s', async (args, path, query) => {
    const { data, vendor } = await start();
    const { pools } = await data(`{ pools(${args}, first: 3) { nodes { tvlUsd } warnings { code } } }`);
    expect(Number(pools.nodes[0].tvlUsd)).toBeGreaterThan(0);
    expect(pools.warnings).toEqual([]);
    expect(vendor.requests.at(-1).path).toBe(path);
    expect(Object.fromEntries(vendor.requests.at(-1).query)).toMatchObject(query);
  });

  it('refuses an order that it lacks without a call', async () => {
    const { error, paths } = await start();
    expect(
      (await error('{ pools(chain: 1, orderBy: YIELD, source: GECKOTERMINAL) { nodes { id } } }')).message,
    ).toContain('yield');
    expect(paths()).toEqual([]);
  });

  it("spends only the list's calls on symbols, and one more for each 30 tokens on prices", async () => {
    const { data, paths } = await start();
    const page = (fields) =>
      data(`{ pools(chain: 1, first: 50) { nodes { token0 { ${fields} } token1 { ${fields} } } } }`);
    await page('symbol');
    expect(paths()).toEqual(Array(3).fill('/networks/eth/pools'));
    const { pools } = await page('address symbol priceUsd');
    const distinct = new Set(pools.nodes.flatMap(({ token0, token1 }) => [token0.address, token1.address]));
    expect(distinct.size).toBeGreaterThan(30);
    expect(paths().filter((path) => path.includes('/tokens/multi/'))).toHaveLength(Math.ceil(distinct.size / 30));
  });

  function repeatFirstPage(vendor, edit) {
    vendor.override((request, proceed) => {
      const page = Number(request.query.get('page'));
      request.query.set('page', '1');
      const { body } = proceed();
      return { body: { ...body, data: body.data.map((row, i) => edit(row, page * 20 + i)) } };
    });
  }

  it('stops after ten pages and says so', async () => {
    const { data, vendor, paths } = await start();
    repeatFirstPage(vendor, (row, n) => {
      const address = `0x${String(n).padStart(40, '0')}`;
      return { ...row, id: `eth_${address}`, attributes: { ...row.attributes, address } };
    });
    const { pools } = await data('{ pools(chain: 1, first: 500) { nodes { address } warnings { code } } }');
    expect(pools.nodes).toHaveLength(200);
    expect(pools.warnings).toEqual([{ code: 'TRUNCATED' }]);
    expect(paths()).toHaveLength(10);
  });

  it('leaves out the pools of a network that it does not know, with a warning', async () => {
    const { data, vendor } = await start();
    repeatFirstPage(vendor, (row, n) => (n % 2 ? row : { ...row, id: `eth_classic_${row.attributes.address}` }));
    const { pools } = await data('{ pools(orderBy: TRENDING, first: 5) { nodes { address } warnings { code } } }');
    expect(pools.nodes).toHaveLength(5);
    expect(pools.warnings).toEqual([{ code: 'ROWS_DROPPED' }]);
  });

  it('finds the tokens that match a search, and not those paired with them', async () => {
    const { data } = await start();
    expect((await data('{ tokens(chain: 1, search: "pepe") { nodes { symbol } } }')).tokens.nodes).toEqual([
      { symbol: 'PEPE' },
    ]);
  });
});

describe('GeckoTerminal entities', () => {
  it('gives a pool and its swaps as the world has them', async () => {
    const { data, world } = await start();
    const truth = world.pools.find(({ address }) => address === WETH_USDC);
    const [swap] = world.poolSwaps(truth);
    const { pool } = await data(
      `{ ${POOL} { feeRate tvlUsd token1PriceUsd token0 { symbol } swaps(first: 1) { nodes { transactionHash amountIn } } } }`,
    );
    expect(pool).toEqual({
      feeRate: '0.0005',
      tvlUsd: world.poolState(truth).tvlUsd,
      token1PriceUsd: world.price(world.usdSeries(truth.base)),
      token0: { symbol: 'USDC' },
      swaps: {
        nodes: [{ transactionHash: swap.transactionHash, amountIn: swap.zeroForOne ? swap.amount0 : swap.amount1 }],
      },
    });
  });

  it('has null and no error for an unknown pool', async () => {
    const { data } = await start();
    expect(await data(`{ pool(chain: 1, address: "0x${'1'.repeat(40)}") { tvlUsd } }`)).toEqual({ pool: null });
  });

  it.each([
    ['MARKUP', { name: '<img src=x onerror=alert(1)>', logoUrl: null }],
    ['PADDED', { symbol: 'PAD', name: 'Padded' }],
    ['HUGE', { name: expect.stringMatching(/^.{127}…$/) }],
    ['NAMELESS', { symbol: null, decimals: null, logoUrl: null }],
    ['ABSURD', { decimals: null }],
    ['NOPRICE', { priceUsd: null }],
  ])('makes up nothing for the hostile token %s', async (asset, expected) => {
    const { data, world } = await start();
    const { address } = world.tokens.find((token) => token.asset === asset && token.chain.slug === 'ethereum');
    expect(
      (await data(`{ token(chain: 1, address: "${address}") { symbol name decimals logoUrl priceUsd } }`)).token,
    ).toMatchObject(expected);
  });

  it("gives a token's profile", async () => {
    const { data } = await start();
    const { token } = await data(`{ ${TOKEN} { profile { websites top10Share mintable honeypot } } }`);
    expect(token.profile).toEqual({
      websites: ['https://usdc.example'],
      top10Share: '0.351476',
      mintable: null,
      honeypot: false,
    });
  });
});

describe('GeckoTerminal plans', () => {
  const HOLDERS = `{ ${TOKEN} { topHolders(first: 2) { nodes { rank share } } } }`;
  const OLD = `{ candles(market: "pool:eth:${WETH_USDC}", interval: DAY_1, from: "2025-03-01", to: "2025-03-11") { nodes { close } warnings { code } } }`;

  it.each([
    [undefined, undefined, 'api.geckoterminal.com'],
    [undefined, 'key', 'api.coingecko.com'],
    ['PAID', 'key', 'pro-api.coingecko.com'],
  ])('chooses the host for plan %s and key %s', (plan, key, host) => {
    expect(new URL(geckoterminal.chooseBaseUrl(createSettings({ GECKOTERMINAL_PLAN: plan }), key)).host).toBe(host);
  });

  it('does not start a paid plan without a key', async () => {
    const starting = startTestGateway({ sources: ['GECKOTERMINAL'], env: { GECKOTERMINAL_PLAN: 'paid' } });
    await expect(starting).rejects.toThrow('GECKOTERMINAL_API_KEY');
  });

  it('warns of history that a free plan hides, and has no holders on it', async () => {
    const { data, error, vendor } = await start('demo');
    expect((await data(OLD)).candles).toEqual({ nodes: [], warnings: [{ code: 'HISTORY_CUT' }] });
    expect(vendor.requests[0].headers['x-cg-demo-api-key']).toBe(vendor.apiKey);
    expect(await error(HOLDERS)).toMatchObject({ code: 'SOURCE_NOT_CONFIGURED' });
  });

  it('has old candles and holders on a paid plan', async () => {
    const { data } = await start('paid');
    expect((await data(OLD)).candles.nodes).toHaveLength(10);
    expect((await data(HOLDERS)).token.topHolders.nodes).toEqual([
      { rank: 1, share: '0.12' },
      { rank: 2, share: '0.06' },
    ]);
  });

  it("ends history at a pool's creation, and not at the plan's limit", async () => {
    const query = `{ candles(market: "pool:eth:${WETH_USDC}", interval: DAY_1, last: 1000) { nodes { openTime } pageInfo { hasPreviousPage } warnings { code } } }`;
    const paid = (await (await start('paid')).data(query)).candles;
    expect(paid).toMatchObject({ pageInfo: { hasPreviousPage: false }, warnings: [] });
    expect(paid.nodes[0].openTime).toMatch(/^2025-02-0[12]/);
    const free = (await (await start()).data(query)).candles;
    expect(free.nodes).toHaveLength(180);
    expect(free.warnings).toEqual([{ code: 'HISTORY_CUT' }]);
  });

  it('spends one call, not one a window, to learn that old weeks are hidden', async () => {
    const { data, paths } = await start();
    const { candles } = await data(
      `{ candles(market: "pool:eth:${WETH_USDC}", interval: WEEK_1) { warnings { code } } }`,
    );
    expect(candles.warnings).toEqual([{ code: 'HISTORY_CUT' }]);
    expect(paths().length).toBeLessThanOrEqual(4);
  });

  it('passes its probes', async () => {
    const { adapter, vendor } = await openSource('GECKOTERMINAL');
    for (const probe of adapter.probes) await probe.run(testCall());
    expect(vendor.requests).toHaveLength(adapter.probes.length);
  });
});
