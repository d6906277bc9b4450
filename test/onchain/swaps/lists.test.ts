import { describe, expect, it } from 'vitest';
import { take } from '../../support/sandbox.ts';
import { expectNear, openScene, PAGE_INFO, readAll, SMALL_ACCOUNT, V3_POOL, V4_POOL } from '../scene.ts';

const swaps = (fields, address = V4_POOL) => `query ($first: Int, $after: String) {
  pool(chain: 1, address: "${address}") {
    swaps(first: $first, after: $after) {
      nodes { ${fields} } edges { cursor } ${PAGE_INFO} warnings { code source } provenance { source indexedToBlock }
    }
  }
}`;
const PLACE = 'transactionHash logIndex';
const placeOf = ({ transactionHash, logIndex }) => ({ transactionHash, logIndex });

function legsOf({ pool, zeroForOne, amount0, amount1, transactionHash }) {
  const [tokenIn, tokenOut] = (zeroForOne ? [pool.token0, pool.token1] : [pool.token1, pool.token0]).map(
    ({ symbol }) => ({ symbol }),
  );
  return {
    transactionHash,
    tokenIn,
    tokenOut,
    amountIn: zeroForOne ? amount0 : amount1,
    amountOut: zeroForOne ? amount1 : amount0,
  };
}
const LEGS = 'transactionHash tokenIn { symbol } tokenOut { symbol } amountIn amountOut';

describe("a pool's swaps", () => {
  it.each([
    ['LP_INTELLIGENCE', {}],
    ['LP_INTELLIGENCE', { swapShape: 'bare' }],
    ['GECKOTERMINAL', {}],
  ])("show the trader's side, in whole tokens, from %s with %o", async (source, readings) => {
    const { data, world, poolAt } = await openScene([source], { readings });
    const { pool } = await data(swaps(LEGS), { first: 30 });
    expect(pool.swaps.nodes).toEqual(take(world.poolSwaps(poolAt(V4_POOL)), 30).map(legsOf));
  });

  it("carry the pool's price after each, and the indexer's watermark", async () => {
    const { data, world, poolAt, clock } = await openScene();
    const pool = poolAt(V4_POOL);
    const [truth] = take(world.poolSwaps(pool), 1);
    const page = (await data(swaps('priceAfter tickAfter blockNumber timestamp initiator'), { first: 1 })).pool.swaps;
    expect(page.nodes).toMatchObject([
      {
        tickAfter: truth.tick,
        blockNumber: `${truth.blockNumber}`,
        timestamp: new Date(truth.timeMs).toISOString(),
        initiator: truth.initiator,
      },
    ]);
    expectNear(page.nodes[0].priceAfter, (Number(truth.sqrtPriceX96) / 2 ** 96) ** 2 * 1e12);
    expect(page.provenance).toEqual([
      { source: 'LP_INTELLIGENCE', indexedToBlock: `${world.blockAt(pool.chain, clock.now())}` },
    ]);
  });

  it('warn when the indexer is far behind', async () => {
    const { data } = await openScene(undefined, { readings: { indexerLagBlocks: '300' } });
    expect((await data(swaps('id'))).pool.swaps.warnings).toEqual([{ code: 'NOT_INDEXED', source: 'LP_INTELLIGENCE' }]);
  });

  it('keep their raw amounts, and have no whole ones, where a token has no decimals', async () => {
    const { data, v4Pools } = await openScene(['LP_INTELLIGENCE']);
    const { address } = v4Pools.find(({ base }) => base.decimals === null);
    const { nodes } = (await data(swaps('amountIn amountInRaw priceAfter tokenIn { decimals }', address))).pool.swaps;
    const blind = nodes.filter(({ tokenIn }) => tokenIn.decimals === null);
    expect(blind.length).toBeGreaterThan(0);
    for (const swap of blind)
      expect(swap).toMatchObject({ amountIn: null, priceAfter: null, amountInRaw: expect.any(String) });
  });

  it.each(['LP_INTELLIGENCE', 'GECKOTERMINAL'])(
    'give 250 swaps of one second exactly once, paged by 7 while new ones arrive, from %s',
    async (source) => {
      const { data, world, poolAt, clock } = await openScene([source]);
      const pool = poolAt(V4_POOL);
      world.addSwaps(pool, 250);
      const burst = take(world.poolSwaps(pool), 250);
      expect(new Set(burst.map(({ timeMs }) => timeMs)).size).toBe(1);

      const seen = [];
      let after = null;
      for (let pages = 0; seen.length < 250; pages++) {
        const page = (await data(swaps(`id ${LEGS}`), { first: 7, after })).pool.swaps;
        expect(page.nodes).toHaveLength(7);
        seen.push(...page.nodes);
        after = page.pageInfo.endCursor;
        // Past the lifetime of cached replies. GeckoTerminal keeps only 300 trades, so few may arrive.
        if (pages % 6 === 0) clock.jump(61_000);
        if (pages % 2 === 0) world.addSwaps(pool, 1);
      }
      expect(seen.slice(0, 250)).toMatchObject(burst.map(legsOf));
      expect(new Set(seen.map(({ id }) => id)).size).toBe(seen.length);
    },
  );

  it("go on from any edge, with another size, in a fresh process, after the vendor's cursor has expired", async () => {
    const { data, world, poolAt, clock, restart } = await openScene(['LP_INTELLIGENCE']);
    const truth = take(world.poolSwaps(poolAt(V4_POOL)), 260).map(placeOf);
    const one = (await data(swaps(PLACE), { first: 100 })).pool.swaps;
    const two = (await data(swaps(PLACE), { first: 120, after: one.pageInfo.endCursor })).pool.swaps;
    expect([...one.nodes, ...two.nodes]).toEqual(truth.slice(0, 220));
    expect([one, two].map(({ pageInfo }) => pageInfo.hasPreviousPage)).toEqual([false, true]);

    clock.jump(3_600_000);
    const fresh = await restart();
    for (const index of [0, 57, 99, 119]) {
      const { pool } = await fresh.data(swaps(PLACE), { first: 31, after: two.edges[index].cursor });
      expect(pool.swaps.nodes).toEqual(truth.slice(101 + index, 132 + index));
    }
  });

  it('warn on the last page, and only there, that the vendor keeps older swaps back', async () => {
    const { data } = await openScene();
    const { nodes, pages } = await readAll(
      async (after) => (await data(swaps('id', V3_POOL), { first: 140, after })).pool.swaps,
    );
    expect(nodes).toHaveLength(300);
    expect(pages.map(({ warnings }) => warnings)).toEqual([[], [], [{ code: 'TRUNCATED', source: 'GECKOTERMINAL' }]]);
  });

  it('are an error, not an empty list, when a source that has just listed them gives none', async () => {
    const { data, error, vendor, clock } = await openScene(['LP_INTELLIGENCE']);
    await data(swaps('id'));
    clock.jump(6000);
    vendor('LP_INTELLIGENCE').fail({ status: 200, body: { items: [] } });
    expect(await error(swaps('id'))).toMatchObject({ code: 'UPSTREAM_UNAVAILABLE', retryable: true });
  });

  it("refuse another list's cursor and a page that is too large", async () => {
    const { data, error } = await openScene();
    const after = (await data(swaps('id'), { first: 1 })).pool.swaps.pageInfo.endCursor;
    expect(await error(swaps('id', V3_POOL), { after })).toMatchObject({ code: 'BAD_USER_INPUT' });
    expect(await error(swaps('id'), { first: 501 })).toMatchObject({ code: 'BAD_USER_INPUT' });
  });
});

it("lists an account's swaps across pools, newest first", async () => {
  const { data, world } = await openScene();
  const query = `query ($after: String) {
    account(chain: 1, address: "${SMALL_ACCOUNT}") {
      swaps(first: 9, after: $after) { nodes { ${PLACE} pool { address } } ${PAGE_INFO} }
    }
  }`;
  const one = (await data(query)).account.swaps;
  const two = (await data(query, { after: one.pageInfo.endCursor })).account.swaps;
  expect([...one.nodes, ...two.nodes]).toEqual(
    take(world.accountSwaps(SMALL_ACCOUNT), 18).map((swap) => ({
      ...placeOf(swap),
      pool: { address: swap.pool.address },
    })),
  );
});
