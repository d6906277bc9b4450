import { describe, expect, it } from 'vitest';
import { GRIDS } from '../../../src/domain/grid.ts';
import { expectNear, NOBODY, openScene, PAGE_INFO, V3_POOL, V4_POOL } from '../../onchain/scene.ts';
import { candlesOfSwaps } from '../../onchain/swap-truth.ts';
import { take } from '../../support/sandbox.ts';

const swaps = (address, fields, chain = 1) => `query ($first: Int, $after: String) {
  pool(chain: ${chain}, address: "${address}") {
    swaps(source: RPC, first: $first, after: $after) { nodes { ${fields} } ${PAGE_INFO} warnings { code } }
  }
}`;

describe("swaps from the sandbox's node", () => {
  it.each(['uniswap-v2', 'uniswap-v3', 'uniswap-v4'])('page through those of a %s pool', async (slug) => {
    const { data, world, clock } = await openScene(['RPC']);
    const pool = world.pools.findLast(({ protocol }) => protocol.slug === slug);
    world.addSwaps(pool, 130);
    const truth = take(world.poolSwaps(pool), 270);
    const seen = [];
    for (let after = null; seen.length < truth.length; clock.jump(60_000)) {
      const query = swaps(pool.address, 'transactionHash amountInRaw side priceAfter');
      const page = (await data(query, { first: 90, after })).pool.swaps;
      expect(page).toMatchObject({ nodes: { length: 90 }, warnings: [] });
      seen.push(...page.nodes);
      after = page.pageInfo.endCursor;
    }
    expect(seen).toMatchObject(
      truth.map(({ transactionHash, zeroForOne, amount0Raw, amount1Raw }) => ({
        transactionHash,
        amountInRaw: `${zeroForOne ? amount0Raw : amount1Raw}`,
        side: zeroForOne === (pool.base === pool.token1) ? 'BUY' : 'SELL',
      })),
    );
    const scale = 10 ** (pool.token0.decimals - pool.token1.decimals);
    expectNear(seen[0].priceAfter, (Number(truth[0].sqrtPriceX96) / 2 ** 96) ** 2 * scale, 1e-6);
  });

  it('ask for transactions only when `initiator` is selected, and are found again by id in a fresh process', async () => {
    const { data, world, poolAt, vendor, restart } = await openScene(['RPC']);
    const asked = () =>
      JSON.stringify(vendor('RPC').requests.map(({ body }) => body)).includes('eth_getTransactionByHash');
    const { id } = (await data(swaps(V3_POOL, 'id'), { first: 300 })).pool.swaps.nodes.at(-1);
    expect(asked()).toBe(false);
    const { transactionHash, initiator } = take(world.poolSwaps(poolAt(V3_POOL)), 300).at(-1);
    const { node } = await (await restart()).data(
      `{ node(id: "${id}") { ... on Swap { transactionHash initiator } } }`,
    );
    expect(node).toEqual({ transactionHash, initiator });
    expect(asked()).toBe(true);
  });

  it('cost no request again until the next block is due', async () => {
    const { data, callCount } = await openScene(['RPC']);
    await data(swaps(V4_POOL, 'id'));
    const calls = callCount();
    await data(swaps(V4_POOL, 'id'));
    expect(callCount()).toBe(calls);
  });

  it('make the same candles as the world', async () => {
    const { data, world, poolAt, clock } = await openScene(['RPC']);
    const fromMs = Math.floor(clock.now() / 3_600_000 - 6) * 3_600_000;
    const { candles } = await data(`{
      candles(market: "swaps:ethereum:${V4_POOL}", interval: HOUR_1, from: ${fromMs}) { nodes { high close volume trades } }
    }`);
    const truth = candlesOfSwaps(world, poolAt(V4_POOL), GRIDS.HOUR_1, { fromMs, toMs: Infinity });
    expect(truth).toMatchObject(candles.nodes);
  });

  it("say that another exchange's pool is not read", async () => {
    const { data, world } = await openScene(['RPC', 'GECKOTERMINAL']);
    const { address } = world.pools.find(({ protocol }) => protocol.slug === 'pancakeswap-v3');
    expect((await data(swaps(address, 'id', 8453))).pool.swaps).toMatchObject({
      nodes: [],
      warnings: [{ code: 'TRUNCATED' }],
    });
    expect((await data(swaps(NOBODY, 'id'))).pool).toBeNull();
  });
});
