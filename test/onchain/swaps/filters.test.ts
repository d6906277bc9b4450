import { describe, expect, it } from 'vitest';
import { fixedGrid } from '../../../src/domain/grid.ts';
import { take } from '../../support/sandbox.ts';
import { ETH, expectNear, openScene, PAGE_INFO, readAll, USDC, V4_POOL } from '../scene.ts';

const swaps = (address, args = '', fields = 'side valueUsd') => `query ($after: String) {
  pool(chain: 1, address: "${address}") {
    swaps(after: $after, ${args}) { nodes { ${fields} } ${PAGE_INFO} warnings { code } }
  }
}`;
const received = ({ zeroForOne, pool }) => (zeroForOne ? pool.token1 : pool.token0);
const sideOf = (swap) => (received(swap) === swap.pool.base ? 'BUY' : 'SELL');
const pairOf = (pools, base, quote) => pools.find((pool) => pool.base.symbol === base && pool.quote.symbol === quote);

describe("a swap's side", () => {
  it.each([
    [['GECKOTERMINAL'], 'UNI', 'ETH'],
    [['LP_INTELLIGENCE', 'GECKOTERMINAL'], 'USDC', 'USDT'],
    [['LP_INTELLIGENCE'], 'ETH', 'USDC'],
    [['LP_INTELLIGENCE'], 'UNI', 'ETH'],
    [['LP_INTELLIGENCE'], 'USDC', 'USDT'],
  ])('with %s is BUY when the trader got %s for %s', async (sources, base, quote) => {
    const { data, world, v4Pools } = await openScene(sources);
    const pool = pairOf(v4Pools, base, quote);
    const { nodes } = (await data(swaps(pool.address, 'first: 20', 'side'))).pool.swaps;
    expect(nodes.map(({ side }) => side)).toEqual(take(world.poolSwaps(pool), 20).map(sideOf));
  });

  it('is unknown, and cannot be filtered by, where neither token is money and no source names a base', async () => {
    const { data, error, vendor } = await openScene(['LP_INTELLIGENCE']);
    const [token0, token1] = ['3', '4'].map((digit) => ({
      address: `0x${digit.repeat(40)}`,
      symbol: 'USDC',
      decimals: 6,
    }));
    const item = {
      pool_id: V4_POOL,
      transaction_hash: V4_POOL,
      log_index: 1,
      block_number: 1,
      block_timestamp: '2026-01-01T00:00:00Z',
      token0: { ...token0, raw: '-5' },
      token1: { ...token1, raw: '5' },
    };
    // It serves as a row of the pool list too.
    vendor('LP_INTELLIGENCE').fail({ status: 200, body: { items: [item] } });
    expect((await data(swaps(V4_POOL))).pool.swaps.nodes).toEqual([{ side: null, valueUsd: null }]);
    expect(await error(swaps(V4_POOL, 'side: BUY'))).toMatchObject({ code: 'BAD_USER_INPUT' });
  });
});

describe('the value of a swap that its source does not price', () => {
  it('is its amount of a stablecoin', async () => {
    const { data, world, poolAt } = await openScene(['LP_INTELLIGENCE']);
    expect(poolAt(V4_POOL).token1.address).toBe(USDC);
    const { nodes } = (await data(swaps(V4_POOL, 'first: 20'))).pool.swaps;
    expect(nodes.map(({ valueUsd }) => valueUsd)).toEqual(
      take(world.poolSwaps(poolAt(V4_POOL)), 20).map(({ amount1 }) => amount1),
    );
  });

  it('is its amount of ether at the price of its own time, from a few requests', async () => {
    const { data, world, v4Pools, paths, clock } = await openScene(['LP_INTELLIGENCE', 'GECKOTERMINAL']);
    const pool = v4Pools.find(
      ({ major, token0, token1 }) => !major && token0.address === ETH && token1.decimals === 18,
    );
    const truth = take(world.poolSwaps(pool), 500);
    const { nodes } = (await data(swaps(pool.address, 'first: 500', 'valueUsd'))).pool.swaps;
    const lengths = truth.map(({ timeMs, amount0 }, index) => {
      const lengthMs = clock.now() - timeMs < 3 * 86_400_000 ? 300_000 : 3_600_000;
      const fromMs = timeMs - (timeMs % lengthMs);
      const [{ open }] = world.candles(world.usdSeries(pool.token0), fixedGrid(lengthMs), { fromMs, toMs: fromMs + 1 });
      expectNear(nodes[index].valueUsd, amount0 * open);
      return lengthMs;
    });
    expect(new Set(lengths).size).toBe(2);
    expect(paths('GECKOTERMINAL').length).toBeLessThan(8);
  });

  it("is null rather than at today's price, unless the swap is only minutes old", async () => {
    const { data, world, v4Pools, clock } = await openScene(['LP_INTELLIGENCE', 'HYDRIC']);
    const pool = pairOf(v4Pools, 'UNI', 'ETH');
    const { nodes } = (await data(swaps(pool.address, 'first: 40'))).pool.swaps;
    const isRecent = take(world.poolSwaps(pool), 40).map(({ timeMs }) => clock.now() - timeMs < 300_000);
    expect(new Set(isRecent).size).toBe(2);
    expect(nodes.map(({ valueUsd }) => valueUsd !== null)).toEqual(isRecent);
    const { warnings } = (await data(swaps(pool.address, 'first: 40, minValueUsd: "1"'))).pool.swaps;
    expect(warnings).toContainEqual({ code: 'INEXACT' });
  });
});

describe('filtered swaps', () => {
  it('page to the end without loss', async () => {
    const { data, world, poolAt } = await openScene(['GECKOTERMINAL']);
    const wanted = take(world.poolSwaps(poolAt(V4_POOL)), 300).filter(
      (swap) => sideOf(swap) === 'SELL' && swap.valueUsd >= 2000,
    );
    const query = swaps(V4_POOL, 'first: 7, side: SELL, minValueUsd: "2000"', 'valueUsd');
    const { nodes, pages } = await readAll(async (after) => (await data(query, { after })).pool.swaps);
    expect(nodes).toEqual(wanted.map(({ valueUsd }) => ({ valueUsd })));
    expect(pages.length).toBeGreaterThan(3);
    expect(pages.at(-1).warnings).toEqual([{ code: 'TRUNCATED' }]);
  });

  it('refuse a negative minimum, and the cursor of other filters', async () => {
    const { data, error } = await openScene(['GECKOTERMINAL']);
    const after = (await data(swaps(V4_POOL, 'side: BUY'))).pool.swaps.pageInfo.endCursor;
    expect(await error(swaps(V4_POOL, 'side: SELL'), { after })).toMatchObject({ code: 'BAD_USER_INPUT' });
    expect(await error(swaps(V4_POOL, 'minValueUsd: "-1"'))).toMatchObject({ code: 'BAD_USER_INPUT' });
  });
});
