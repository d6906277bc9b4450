import { describe, expect, it } from 'vitest';
import { testCall } from '../../support/runtime.ts';
import { ETH, startHydric, USDC, USDC_WETH, WETH } from './setup.ts';

const POOL = `{ pool(chain: 1, address: "${USDC_WETH}") {
  kind details { kind } feeRate tick price tvlUsd token0 { symbol name decimals logoUrl } } }`;

async function search(gateway: Awaited<ReturnType<typeof startHydric>>, args: string) {
  const { pools } = await gateway.data(`{ pools(${args}) { warnings { code } nodes {
    address chain { slug } kind protocol { slug } tvlUsd stats(window: DAY_30) { feeApr }
    token0 { address } token1 { address } } } }`);
  return pools;
}

describe('hydric pool search', () => {
  it('finds a pair in either order, deepest first, in one request', async () => {
    const gateway = await startHydric();
    const expected = gateway.world.pools
      .filter(
        ({ chain, token0, token1 }) => chain.slug === 'ethereum' && token0.address === USDC && token1.address === WETH,
      )
      .map(({ address }) => address);
    const { nodes } = await search(gateway, `chain: 1, token: "${WETH}", pairedWith: ["${USDC}"]`);
    expect(nodes.map(({ address }) => address)).toEqual(expected);
    expect(gateway.routes()).toEqual(['POST /pools/search']);
  });

  it('keeps ETH and WETH apart', async () => {
    const gateway = await startHydric();
    const { nodes } = await search(gateway, `chain: 1, token: "${ETH}"`);
    expect(new Set(nodes.map(({ kind, token0 }) => `${kind} ${token0.address}`))).toEqual(new Set([`V4 ${ETH}`]));
  });

  it('holds a basket to a chain, though the search has no chain filter', async () => {
    const gateway = await startHydric();
    const chains = async (args: string) => new Set((await search(gateway, args)).nodes.map(({ chain }) => chain.slug));
    const pair = 'basket: "usd-stablecoins", pairedWithBasket: "eth-pegged-tokens"';
    expect(await chains(pair)).toEqual(new Set(['ethereum', 'base', 'unichain']));
    expect(await chains(`${pair}, chain: "base"`)).toEqual(new Set(['base']));
  });

  it('orders by the yield of the chosen window, in either direction', async () => {
    const gateway = await startHydric();
    const { nodes } = await search(
      gateway,
      'basket: "usd-stablecoins", orderBy: YIELD, yieldWindow: DAY_30, ascending: true',
    );
    const yields = nodes.map(({ stats }) => Number(stats.feeApr));
    expect(yields.length).toBeGreaterThan(10);
    expect(yields).toEqual(yields.toSorted((a, b) => a - b));
  });

  it('has the vendor apply an allow list and a block list together', async () => {
    const gateway = await startHydric();
    const filters = 'kinds: [V3, V4], excludeKinds: [V4], excludeProtocols: ["pancakeswap-v3"], minTvlUsd: 1000';
    const { nodes } = await search(gateway, `basket: "usd-stablecoins", ${filters}`);
    expect(new Set(nodes.map(({ protocol }) => protocol.slug))).toEqual(new Set(['uniswap-v3']));
    expect(gateway.hydric.requests[0]?.body).toMatchObject({
      filters: { poolTypes: ['V3'], minimumTotalValueLockedUsd: 1000 },
    });
  });

  it('survives a minimum too large for a float', async () => {
    expect((await search(await startHydric(), 'basket: "usd-stablecoins", minTvlUsd: "1e350"')).nodes).toEqual([]);
  });

  it('warns when the order is not that of the TVL shown', async () => {
    const honest = await search(await startHydric(), 'basket: "usd-stablecoins"');
    const tracked = await search(
      await startHydric({ readings: { trackedTvl: 'differs' } }),
      'basket: "usd-stablecoins"',
    );
    expect([honest.warnings, tracked.warnings]).toEqual([[], [{ code: 'INEXACT' }]]);
  });

  it('keeps requests within HYDRIC_MAX_PAGE_SIZE and still fills the page', async () => {
    const gateway = await startHydric({ env: { HYDRIC_MAX_PAGE_SIZE: '10' } });
    expect((await search(gateway, 'basket: "eth-pegged-tokens", first: 25')).nodes).toHaveLength(25);
    expect(gateway.hydric.requests.map(({ body }) => Object(body).config.limit)).toEqual([10, 10, 10]);
  });

  it.each([
    ['pools(search: "usdc")', /cannot search pools by text/],
    ['pools(chain: "polygon", basket: "usd-stablecoins")', /No source has baskets on Polygon/],
    ['pools(basket: "usd-stablecoins", orderBy: TRENDING)', /only by TVL or yield/],
  ])('says why it cannot give %s, without a request', async (field, reason) => {
    const { error, routes } = await startHydric();
    expect((await error(`{ ${field} { nodes { address } } }`)).message).toMatch(reason);
    expect(routes()).toEqual([]);
  });

  it('answers a plain list from the major baskets, and says so', async () => {
    const { nodes, warnings } = await search(await startHydric(), 'first: 5');
    expect([nodes.length, warnings]).toEqual([5, [{ code: 'INEXACT' }]]);
  });

  it('names the baskets that exist when one does not', async () => {
    const { error } = await startHydric();
    expect(await error('{ pools(basket: "memes") { nodes { address } } }')).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining('usd-stablecoins'),
    });
  });
});

describe('odd hydric replies', () => {
  it('keeps a pool of a type that is new', async () => {
    const { data, tamper } = await startHydric();
    tamper(({ pool }) => Object.assign(pool, { type: 'V5', metadata: { bins: 3 } }));
    expect((await data(POOL)).pool).toMatchObject({ kind: null, details: null, tick: null, feeRate: '0.0005' });
  });

  it('makes up no price, tick or fee from placeholders', async () => {
    const { data, tamper } = await startHydric();
    tamper(({ pool }) => {
      Object.assign(pool.metadata, { latestSqrtPriceX96: '0', latestTick: '0' });
      pool.feeTier.feeTierPercentage = 838.8608;
      pool.balance.totalValueLockedUsd = 'NaN';
    });
    expect((await data(POOL)).pool).toMatchObject({ price: null, tick: null, feeRate: null, tvlUsd: null });
  });

  it('cleans hostile token metadata, and derives no price from absurd decimals', async () => {
    const { data, tamper } = await startHydric();
    const hostile = { symbol: 'A\0\0', name: '<b>x</b>', decimals: 255, logoUrl: 'javascript:alert(1)' };
    tamper(({ pool, token }) => Object.assign(token ?? pool.tokens[0], hostile));
    expect((await data(POOL)).pool).toMatchObject({
      price: null,
      token0: { symbol: 'A', name: '<b>x</b>', decimals: null, logoUrl: null },
    });
  });

  it('drops one unreadable row with a warning', async () => {
    const gateway = await startHydric();
    gateway.tamper(({ pools }) => Object.assign(pools[0], { tokens: [] }));
    const { nodes, warnings } = await search(gateway, 'basket: "btc-pegged-tokens"');
    expect([nodes.length, warnings]).toEqual([3, [{ code: 'ROWS_DROPPED' }]]);
  });

  it('refuses a reply about another pool', async () => {
    const { error, tamper } = await startHydric();
    tamper(({ pool }) => Object.assign(pool, { address: WETH }));
    expect((await error(POOL)).code).toBe('UPSTREAM_BAD_RESPONSE');
  });

  it('reports the vendor’s rate limit with the time to wait', async () => {
    const { error } = await startHydric({ readings: { requestsPerRoute: '0' } });
    expect(await error(POOL)).toMatchObject({ code: 'UPSTREAM_RATE_LIMITED', retryAfterSeconds: 60 });
  });

  it('passes on no part of a key that the vendor echoes', async () => {
    const { error, logs } = await startHydric({ env: { HYDRIC_API_KEY: 'QZQZ_wrong_key_XJX' } });
    const reported = await error(POOL);
    expect(reported).toMatchObject({ code: 'UPSTREAM_DENIED', message: expect.stringContaining('HYDRIC_API_KEY') });
    expect(JSON.stringify([reported, logs])).not.toMatch(/QZQZ|XJX/);
  });
});

it('passes each of hydric’s probes with one request', async () => {
  const { services, routes } = await startHydric();
  const probes = services.sources.get('HYDRIC')?.adapter.probes ?? [];
  for (const probe of probes) expect(await probe.run(testCall())).toMatchObject({ verdict: 'pass' });
  expect(new Set(routes()).size).toBe(9);
  expect(routes()).toHaveLength(probes.length);
});

it('takes the rate limit that hydric states', async () => {
  const { data, hydric, services } = await startHydric({ env: { HYDRIC_REQUESTS_PER_MINUTE: '' } });
  const headers = { 'x-ratelimit-limit': '100', 'x-ratelimit-remaining': '40', 'x-ratelimit-reset': '30' };
  hydric.override((_, proceed) => ({ ...proceed(), headers }));
  await data('{ protocols { slug } }');
  expect(await services.sources.get('HYDRIC').client.budgets()).toMatchObject([{ limit: 100, remaining: 40 }]);
});
