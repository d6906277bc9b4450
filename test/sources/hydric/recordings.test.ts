import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readUsage } from '../../../src/sources/hydric/errors.ts';
import { describeWithRecordings, recordedJson, recordingsDir } from '../../support/requirements.ts';
import { ETH, startHydric, USDC, USDC_WETH, WETH } from './setup.ts';

const exchange = (name: string) => recordedJson(`hydric/exchanges/${name}.json`);

/** Answers with the recordings in turn, and then keeps to the last. */
async function replaying(...names: string[]) {
  const gateway = await startHydric({ env: { UPSTREAM_RETRIES: '0' } });
  const replies = names.map((name) => exchange(name).response);
  gateway.hydric.override(() => (replies.length > 1 ? replies.shift() : replies[0]));
  return gateway;
}

/** Asks about the chain and address in the recorded path, and checks that the same path was requested. */
async function entity(name: string, field: 'pool' | 'token', selection: string) {
  const { path } = exchange(name).request;
  const [, chain, address] = /\/(\d+)\/(0x\w+)/.exec(path) ?? [];
  const gateway = await replaying(name);
  const data = await gateway.data(`{ ${field}(chain: ${chain}, address: "${address}") { ${selection} } }`);
  expect(`/v1${gateway.hydric.requests[0]?.path}`).toBe(path.toLowerCase());
  return data[field];
}

const USDC_POOLS = `query ($after: String) { pools(chain: 1, token: "${USDC}", first: 3, after: $after) {
  nodes { address token0 { address } token1 { address } price } pageInfo { hasNextPage } } }`;

const ERRORS = {
  'error-basket-id': 'BAD_USER_INPUT',
  'error-blockchain-address': 'BAD_USER_INPUT',
  'error-cursor': 'BAD_USER_INPUT',
  'error-pool-address': 'BAD_USER_INPUT',
  'error-protocol-id': 'BAD_USER_INPUT',
  'error-unsupported-chain': 'BAD_USER_INPUT',
  'error-unsupported-chain-token': 'BAD_USER_INPUT',
  'error-indexer-down': 'UPSTREAM_UNAVAILABLE',
  'error-null-field': 'UPSTREAM_UNAVAILABLE',
  'error-key-check-failed': 'UPSTREAM_UNAVAILABLE',
  'error-key-disabled': 'UPSTREAM_DENIED',
  'error-key-expired': 'UPSTREAM_DENIED',
  'error-key-malformed': 'UPSTREAM_DENIED',
  'error-key-missing': 'UPSTREAM_DENIED',
  'error-key-not-found': 'UPSTREAM_DENIED',
  'error-limit': 'UPSTREAM_BAD_RESPONSE',
  'error-no-tokens': 'UPSTREAM_BAD_RESPONSE',
  'error-unknown-field': 'UPSTREAM_BAD_RESPONSE',
  'error-route': 'UPSTREAM_BAD_RESPONSE',
  'error-rate-limit': 'UPSTREAM_RATE_LIMITED',
  // No route of the gateway's gives this reply, so meeting it means a wrong base URL.
  health: 'UPSTREAM_BAD_RESPONSE',
};

describeWithRecordings('hydric recordings', () => {
  it('reads a v3 pool in fractions, whole tokens and milliseconds', async () => {
    const pool = await entity(
      'pool-v3',
      'pool',
      `kind protocol { slug name url } feeRate dynamicFee tick tickSpacing sqrtPriceX96 price tvlUsd createdAt
       token0 { symbol decimals } balance1 { amount valueUsd } details { __typename positionManager }
       stats { volumeUsd feesUsd feeApr netInflowUsd liquidityVolumeUsd } week: stats(window: DAY_7) { feesUsd }
       month: stats(window: DAY_30) { feesUsd } quarter: stats(window: DAY_90) { feesUsd }`,
    );
    expect(pool).toEqual({
      kind: 'V3',
      protocol: { slug: 'uniswap-v3', name: 'Uniswap V3', url: 'https://uniswap.org/' },
      feeRate: '0.0005',
      dynamicFee: false,
      tick: 198077,
      tickSpacing: 10,
      sqrtPriceX96: '1584422107464250603333668153851904',
      price: '0.000399928744259362005565030702618',
      tvlUsd: '89998897.15889224',
      createdAt: '2025-02-19T21:20:00.000Z',
      token0: { symbol: 'USDC', decimals: 6 },
      balance1: { amount: '18000.987654321', valueUsd: '45004691.479937136' },
      details: { __typename: 'V3PoolDetails', positionManager: `0x${'a'.repeat(40)}` },
      stats: {
        volumeUsd: '36899547.835145816',
        feesUsd: '18449.773917572908',
        feeApr: '0.074825',
        netInflowUsd: '-1234.56789',
        liquidityVolumeUsd: '250000.4321',
      },
      week: { feesUsd: '129148.41742301035' },
      month: { feesUsd: '553493.2175271872' },
      quarter: { feesUsd: '1660479.6525815618' },
    });
  });

  it('reads the details of a v4 pool', async () => {
    const details = '... on V4PoolDetails { permit2 poolManager stateView }';
    expect(await entity('pool-v4', 'pool', `tick hook { address } token0 { address } details { ${details} }`)).toEqual({
      tick: -198078,
      hook: null,
      token0: { address: ETH },
      details: { permit2: `0x${'b'.repeat(40)}`, poolManager: `0x${'c'.repeat(40)}`, stateView: `0x${'d'.repeat(40)}` },
    });
  });

  it('reads the details of Algebra and Slipstream pools', async () => {
    const algebra = '... on AlgebraPoolDetails { communityFeeRate deployer version plugin { address config } }';
    const selection = `feeRate dynamicFee details { kind ${algebra} }`;
    const plugin = { address: `0x${'e'.repeat(40)}`, config: 195 };
    expect(await entity('pool-algebra', 'pool', selection)).toEqual({
      feeRate: '0.003',
      dynamicFee: true,
      details: { kind: 'ALGEBRA', communityFeeRate: '0.015', deployer: ETH, version: '1.2.2', plugin },
    });
    expect(await entity('pool-slipstream', 'pool', selection)).toEqual({
      feeRate: '0.0004',
      dynamicFee: true,
      details: { kind: 'SLIPSTREAM' },
    });
  });

  it('follows the cursor of a pool search to its end', async () => {
    const { data, hydric } = await replaying('pools-search-page1', 'pools-search-page2');
    const { pools } = await data(USDC_POOLS);
    expect(pools.nodes.map(({ address }) => address)).toEqual([
      USDC_WETH,
      `0x${'4'.repeat(64)}`,
      `0x${'2'.repeat(40)}`,
    ]);
    expect(pools.pageInfo.hasNextPage).toBe(false);
    const { cursor } = exchange('pools-search-page2').request.body.config;
    expect(hydric.requests[1]?.body).toMatchObject({ config: { cursor } });
  });

  it('reads an empty search as empty', async () => {
    expect((await (await replaying('pools-search-empty')).data(USDC_POOLS)).pools.nodes).toEqual([]);
  });

  it('gives a pool its own tokens back when WETH came relabelled as ETH', async () => {
    const { pools } = await (await replaying('pools-search-native')).data(USDC_POOLS);
    expect(pools.nodes).toMatchObject([
      { token0: { address: USDC }, token1: { address: WETH }, price: '0.000399928744259362005565030702618' },
      { token0: { address: ETH }, token1: { address: USDC } },
    ]);
  });

  it.each([
    ['price', '0.999871234567'],
    ['price-native', '2499.9'],
    ['price-zero', null],
  ])('reads %s as %s', async (name, priceUsd) => {
    expect(await entity(name, 'token', 'priceUsd')).toEqual({ priceUsd });
  });

  it('reads a token', async () => {
    expect(await entity('token', 'token', 'symbol name decimals liquidityUsd logoUrl')).toEqual({
      symbol: 'USDC',
      name: 'USD Coin',
      decimals: 6,
      liquidityUsd: '410000000.123456',
      logoUrl: `https://logos.hydric.org/tokens/1/${USDC}`,
    });
  });

  it.each([
    ['tokens-by-address', `address: "${USDC}"`, ['USDC']],
    ['tokens-chain-list', 'chain: 1, first: 2', ['USDC', 'ETH']],
    ['tokens-chain-search', 'chain: 1, search: "eth"', ['WETH', 'ETH']],
  ])('reads %s', async (name, filter, symbols) => {
    const { data, routes } = await replaying(name);
    const { tokens } = await data(`{ tokens(${filter}) { nodes { symbol } } }`);
    expect(tokens.nodes.map(({ symbol }) => symbol)).toEqual(symbols);
    const { method, path } = exchange(name).request;
    expect(routes()).toEqual([`${method} ${path.replace(/^\/v1|\?.*/g, '')}`]);
  });

  it.each([
    ['tokens-multichain-list', 'first: 2', ['USDC', 'ETH'], true],
    ['tokens-multichain-search', 'search: "usdc"', ['USDC'], false],
  ])('reads %s', async (name, filter, symbols, hasNextPage) => {
    const { data } = await replaying(name);
    const { assets } = await data(
      `{ assets(${filter}) { nodes { symbol chains { slug } } pageInfo { hasNextPage } } }`,
    );
    expect(assets).toMatchObject({ nodes: symbols.map((symbol) => ({ symbol })), pageInfo: { hasNextPage } });
    expect(assets.nodes[0].chains).toEqual([{ slug: 'ethereum' }, { slug: 'base' }]);
  });

  it('lists every member of a basket, also those that the vendor does not describe', async () => {
    const { data, routes } = await replaying('basket-chain');
    const { basket } = await data('{ basket(slug: "usd-stablecoins", chains: [8453]) { name tokens { address } } }');
    expect(basket.name).toBe('USD Stablecoins');
    expect(new Set(basket.tokens.map(({ address }) => address)).size).toBe(25);
    expect(routes()).toEqual(['GET /tokens/baskets/8453/usd-stablecoins']);
  });

  it('reads the protocols', async () => {
    const { protocols } = await (await replaying('protocols')).data('{ protocols { slug } }');
    expect(protocols.map(({ slug }) => slug)).toEqual(['uniswap-v3', 'uniswap-v4', 'aerodrome-v3', 'kittenswap-v3']);
  });

  it('reads the three not-found codes as null, without an error', async () => {
    expect(await entity('error-pool-not-found', 'pool', 'tvlUsd')).toBeNull();
    expect(await entity('error-token-not-found', 'token', 'symbol')).toBeNull();
    const { data } = await replaying('error-basket-not-found');
    expect(await data('{ basket(slug: "monad-pegged-tokens", chains: [1]) { name } }')).toEqual({ basket: null });
  });

  it.each(Object.entries(ERRORS))('reports %s as %s', async (name, code) => {
    const { error, logs } = await replaying(name);
    const reported = await error(`{ pool(chain: 1, address: "${USDC_WETH}") { tvlUsd } }`);
    expect(reported).toMatchObject({ code, source: 'HYDRIC' });
    expect(JSON.stringify([reported, logs])).not.toContain('no-s...key');
    if (code === 'UPSTREAM_RATE_LIMITED') expect(reported.retryAfterSeconds).toBe(48);
  });

  it('reads the reset header as seconds left, except on a 429, where it is a Unix time', () => {
    expect(readUsage(exchange('basket-chain').response)).toEqual([
      { budget: 'requests', limit: 1000, remaining: 999, resetsInMs: 60_000 },
    ]);
    expect(readUsage(exchange('error-rate-limit').response)).toEqual([]);
  });

  it('has a case for every recorded error', () => {
    const names = readdirSync(`${recordingsDir}/hydric/exchanges`).map((file) => file.replace('.json', ''));
    expect(names.filter((name) => name.startsWith('error-') && !(name in ERRORS)).sort()).toEqual([
      'error-basket-not-found',
      'error-pool-not-found',
      'error-token-not-found',
    ]);
  });

  it('has a sandbox that refuses the recorded bad requests as the vendor did', async () => {
    const { hydric } = await startHydric();
    for (const name of Object.keys(ERRORS).filter((entry) => !/key|down|rate|health/.test(entry))) {
      const { request, response } = exchange(name);
      const reply = await fetch(hydric.origin + request.path, {
        method: request.method,
        headers: { authorization: `Bearer ${hydric.apiKey}` },
        body: request.body && JSON.stringify(request.body),
      });
      const { error } = JSON.parse(await reply.text());
      expect([name, reply.status, error.code]).toEqual([name, response.status, response.body.error.code]);
    }
  });
});
