import { describe, expect, it } from 'vitest';
import { codesOf, expectNear, MAIN_SOURCES, NOBODY, openScene, USDC, V3_POOL, V4_POOL } from './scene.ts';

const pool = (fields, address = V4_POOL) => `{ pool(chain: 1, address: "${address}") { ${fields} } }`;
const sourcesOf = ({ provenance }) => provenance.map(({ source }) => source).sort();

describe('a pool', () => {
  it('is one object with fields from every source that knows it, and names them all', async () => {
    const { data, world, poolAt, paths } = await openScene();
    const truth = poolAt(V4_POOL);
    const state = world.poolState(truth);
    const fields = 'provenance { source } name tick sqrtPriceX96 price feeRate createdBlock token1 { symbol decimals }';
    const result = (await data(pool(fields, V4_POOL.toUpperCase()))).pool;
    expect(result).toMatchObject({
      name: expect.stringContaining('USDC'),
      tick: state.tick,
      sqrtPriceX96: String(state.sqrtPriceX96),
      feeRate: '0.0005',
      createdBlock: String(truth.createdBlock),
      token1: { symbol: 'USDC', decimals: 6 },
    });
    expectNear(result.price, (Number(state.sqrtPriceX96) / 2 ** 96) ** 2 * 1e12);
    expect(sourcesOf(result)).toEqual(MAIN_SOURCES);
    expect(MAIN_SOURCES.map((source) => paths(source).length)).toEqual([1, 1, 1]);
  });

  it.each([
    ['tick', 'HYDRIC'],
    ['tvlUsd', 'GECKOTERMINAL'],
    ['address', 'GECKOTERMINAL'],
    ['tvlUsd tick token0 { symbol }', 'HYDRIC'],
    ['stats(window: DAY_30) { feeApr } tvlUsd', 'HYDRIC'],
    ['... on Pool { tick @skip(if: true) tvlUsd }', 'GECKOTERMINAL'],
  ])('costs one request for `%s`, at %s', async (fields, source) => {
    const { data, callCount } = await openScene();
    expect(sourcesOf((await data(pool(`${fields} provenance { source }`))).pool)).toEqual([source]);
    expect(callCount()).toBe(1);
  });

  it('that was fetched in a batch costs no request by itself, until that reply expires', async () => {
    const { data, callCount, clock } = await openScene();
    const read = async (fields) => (await data(pool(fields, V3_POOL))).pool;
    const both = await data(`{ a: ${pool('tvlUsd').slice(1, -1)} b: ${pool('tvlUsd', V3_POOL).slice(1, -1)} }`);
    const fetchedAt = new Date(clock.now()).toISOString();
    clock.jump(29_000);
    expect(await read('tvlUsd provenance { fetchedAt }')).toEqual({ ...both.b, provenance: [{ fetchedAt }] });
    expect(callCount()).toBe(1);
    // What is held does not change which source a selection is given to.
    expect(sourcesOf(await read('tvlUsd tick provenance { source }'))).toEqual(['HYDRIC']);
    clock.jump(1000);
    expect((await read('tvlUsd provenance { fetchedAt }')).provenance).toEqual([
      { fetchedAt: new Date(clock.now()).toISOString() },
    ]);
  });

  it('is asked of the source that its variables call for, each time', async () => {
    const { data, callCount } = await openScene();
    const text = `query ($tick: Boolean!) ${pool('tvlUsd tick @include(if: $tick) provenance { source }')}`;
    expect(sourcesOf((await data(text, { tick: false })).pool)).toEqual(['GECKOTERMINAL']);
    expect(sourcesOf((await data(text, { tick: true })).pool)).toEqual(['HYDRIC']);
    expect(callCount()).toBe(2);
  });

  it('takes a field from the next source when the first fails', async () => {
    const { data, takeDown } = await openScene();
    takeDown('GECKOTERMINAL');
    expect((await data(pool('tvlUsd provenance { source }'))).pool).toEqual({
      tvlUsd: expect.stringMatching(/^\d/),
      provenance: [{ source: 'HYDRIC' }],
    });
  });

  it('has an error only on the fields that no source is left for', async () => {
    const { query, takeDown } = await openScene();
    takeDown('HYDRIC');
    const result = await query(pool('tick tickSpacing stats { volumeUsd feeApr } details { kind positionManager }'));
    expect(result.data.pool).toEqual({
      tick: null,
      tickSpacing: 10,
      stats: { volumeUsd: expect.any(String), feeApr: null },
      details: { kind: 'V4', positionManager: null },
    });
    expect(codesOf(result).sort()).toEqual(
      ['details.positionManager', 'stats.feeApr', 'tick'].map((path) => `pool.${path} UPSTREAM_BAD_RESPONSE`),
    );
    expect(result.errors[0].extensions.source).toBe('HYDRIC');
  });

  it('is null without an error only when every source says that it is unknown', async () => {
    const { query, takeDown, restart } = await openScene();
    const question = `{ pool(chain: 1, address: "${NOBODY}") { tvlUsd } token(chain: 1, address: "${NOBODY}") { symbol } }`;
    expect(await query(question)).toEqual({ data: { pool: null, token: null } });
    takeDown('HYDRIC');
    expect(codesOf(await (await restart()).query(question)).sort()).toEqual([
      'pool UPSTREAM_BAD_RESPONSE',
      'token UPSTREAM_BAD_RESPONSE',
    ]);
  });

  it('has null without an error for a field that no enabled source has', async () => {
    const { data } = await openScene(['LP_INTELLIGENCE']);
    expect((await data(pool('feeRate tick price tvlUsd stats { feeApr }'))).pool).toEqual({
      feeRate: '0.0005',
      tick: null,
      price: null,
      tvlUsd: null,
      stats: null,
    });
  });

  it('names the setting that would give its chain a source', async () => {
    const { error, callCount } = await openScene(['HYDRIC']);
    for (const field of ['pool', 'token']) {
      expect(await error(`{ ${field}(chain: "polygon", address: "${V3_POOL}") { id } }`)).toMatchObject({
        code: 'SOURCE_NOT_CONFIGURED',
        message: expect.stringContaining('SOURCES'),
      });
    }
    expect(callCount()).toBe(0);
  });

  it('is not called unknown when a scan stops at its bound, and is proved by a swap', async () => {
    const { query, vendor } = await openScene(['LP_INTELLIGENCE'], { env: { LP_INTELLIGENCE_SCAN_PAGES: '1' } });
    vendor('LP_INTELLIGENCE').override((request, proceed) => {
      if (!request.path.endsWith('/pools')) return undefined;
      const { body } = proceed();
      return { body: { ...body, items: body.items.slice(0, 1), next_cursor: 'more' } };
    });
    expect(codesOf(await query(pool('address', `0x${'9'.repeat(64)}`)))).toEqual(['pool LIMIT_EXCEEDED']);
    const traded = await query(pool('createdBlock token1 { symbol }'));
    expect(traded.data.pool).toEqual({ createdBlock: null, token1: { symbol: 'USDC' } });
    expect(codesOf(traded)).toEqual(['pool.createdBlock LIMIT_EXCEEDED']);
  });

  it("shows a dynamic fee as its present value or as null, and decodes its hook's permissions", async () => {
    for (const [sources, feeRate] of [
      [['HYDRIC'], '0.0017'],
      [['LP_INTELLIGENCE'], null],
    ]) {
      const { data, v4Pools } = await openScene(sources);
      const { address, hook } = v4Pools.find(({ dynamicFee }) => dynamicFee);
      expect((await data(pool('feeRate dynamicFee hook { address permissions }', address))).pool).toEqual({
        feeRate,
        dynamicFee: true,
        hook: { address: hook, permissions: ['BEFORE_INITIALIZE', 'BEFORE_SWAP', 'AFTER_SWAP'] },
      });
      expect((await data(pool('hook { address }'))).pool.hook).toBeNull();
    }
  });

  it('has details of the type that its kind calls for', async () => {
    const { data, world } = await openScene();
    const fields = `kind details { __typename positionManager
      ... on V4PoolDetails { poolManager permit2 } ... on AlgebraPoolDetails { version communityFeeRate } }`;
    const address = expect.stringMatching(/^0x[\da-f]{40}$/);
    for (const [kind, details] of Object.entries({
      V3: { __typename: 'V3PoolDetails' },
      SLIPSTREAM: { __typename: 'SlipstreamPoolDetails' },
      V4: { __typename: 'V4PoolDetails', poolManager: address, permit2: address },
      ALGEBRA: { __typename: 'AlgebraPoolDetails', version: expect.any(String), communityFeeRate: expect.any(String) },
    })) {
      const truth = world.pools.findLast((candidate) => candidate.kind === kind);
      const result = await data(`{ pool(chain: "${truth.chain.slug}", address: "${truth.address}") { ${fields} } }`);
      expect(result.pool).toEqual({ kind, details: { ...details, positionManager: address } });
    }
  });

  it('keeps the case of a Solana address and tells base from quote', async () => {
    const { data, world } = await openScene();
    const { address, base, quote } = world.pools.findLast(({ chain }) => chain.slug === 'solana');
    const result = await data(
      `{ pool(chain: "SOLANA", address: "${address}") { address baseToken { address } quoteToken { address } } }`,
    );
    expect(result.pool).toEqual({
      address,
      baseToken: { address: base.address },
      quoteToken: { address: quote.address },
    });
  });

  it.each([
    'pool(chain: 1, address: "0x123") { id }',
    `token(chain: 1, address: "${V4_POOL}") { id }`,
    `account(chain: "solana", address: "${USDC}") { id }`,
  ])('refuses %s before any request', async (field) => {
    const { error, callCount } = await openScene();
    expect(await error(`{ ${field} }`)).toMatchObject({ code: 'BAD_USER_INPUT' });
    expect(callCount()).toBe(0);
  });
});

describe('batching', () => {
  const fiftyPools = (tokenFields) =>
    `{ pools(chain: 1, first: 50) { nodes { token0 { ${tokenFields} } token1 { ${tokenFields} } } } }`;

  it("spends only the list's own requests on 50 pools with their tokens' symbols", async () => {
    const { data, paths } = await openScene(['GECKOTERMINAL']);
    expect((await data(fiftyPools('symbol'))).pools.nodes).toHaveLength(50);
    expect(paths('GECKOTERMINAL')).toEqual(Array(3).fill('/networks/eth/pools'));
  });

  it('adds one request per 30 distinct tokens for their prices', async () => {
    const { data, paths } = await openScene(['GECKOTERMINAL']);
    const tokens = (await data(fiftyPools('address symbol priceUsd'))).pools.nodes.flatMap(Object.values);
    const distinct = new Set(tokens.map(({ address }) => address)).size;
    expect(distinct).toBeGreaterThan(30);
    expect(tokens.filter(({ priceUsd }) => priceUsd !== null).length).toBeGreaterThan(95);
    expect(paths('GECKOTERMINAL')).toHaveLength(3 + Math.ceil(distinct / 30));
  });

  it('makes one batch of the tokens of lists that arrive at different times', async () => {
    const clock = { now: () => Date.UTC(2026, 2, 10), after: () => () => {} };
    const { data, paths, v4Pools } = await openScene(MAIN_SOURCES, { clock });
    const lists = v4Pools
      .slice(-5)
      .map(
        ({ address }, i) =>
          `p${i}: pool(chain: 1, address: "${address}") { swaps(first: 3) { nodes { tokenIn { priceUsd } } } }`,
      );
    await data(`{ ${lists.join(' ')} }`);
    expect(paths('LP_INTELLIGENCE')).toHaveLength(5);
    expect(paths('GECKOTERMINAL')).toHaveLength(2);
  });

  it('asks one route of a source when it has all the selected fields of a token', async () => {
    const { data, callCount } = await openScene();
    const { token } = await data(`{ token(chain: 1, address: "${USDC}") { priceUsd symbol totalSupply } }`);
    expect(token).toMatchObject({ symbol: 'USDC', priceUsd: expect.stringMatching(/^(1|0\.99)/) });
    expect(callCount()).toBe(1);
  });
});
