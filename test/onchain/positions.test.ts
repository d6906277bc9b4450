import { describe, expect, it } from 'vitest';
import { expectNear, LARGE_ACCOUNT, openScene, PAGE_INFO, readAll, SMALL_ACCOUNT } from './scene.ts';

const SOURCES = ['HYDRIC', 'LP_INTELLIGENCE'];
const OLDER_HOST = { readings: { lpRoutes: 'older' }, env: { LP_INTELLIGENCE_ROUTES: 'older' } };

const positions = (fields, account = SMALL_ACCOUNT, first = 500) => `query ($after: String) {
  account(chain: 1, address: "${account}") {
    positions(first: ${first}, after: $after) { matchedBy nodes { ${fields} } ${PAGE_INFO} }
  }
}`;

describe("an account's positions", () => {
  it('join two vendors with one request per distinct pool and token', async () => {
    const { data, world, paths } = await openScene(SOURCES);
    const truth = world.positions.filter(({ owner }) => owner === SMALL_ACCOUNT);
    const { account } = await data(positions('inRange priceLower pool { tvlUsd token0 { priceUsd } }'));

    expect(account.positions.nodes).toHaveLength(8);
    for (const [index, node] of account.positions.nodes.entries()) {
      const { pool, tickLower, tickUpper } = truth[index];
      const { tick, tvlUsd } = world.poolState(pool);
      expect(node.inRange).toBe(tick >= tickLower && tick < tickUpper);
      expectNear(node.priceLower, 1.0001 ** tickLower * 10 ** (pool.token0.decimals - pool.token1.decimals));
      expectNear(node.pool.tvlUsd, Number(tvlUsd));
      expectNear(node.pool.token0.priceUsd, Number(world.price(world.usdSeries(pool.token0))));
    }
    const keys = truth.flatMap(({ pool }) => [
      `/pools/1/${pool.address}`,
      `/tokens/prices/1/${pool.token0.address}/usd`,
    ]);
    expect(paths('HYDRIC').sort()).toEqual([...new Set(keys)].sort());
    expect(paths('LP_INTELLIGENCE')).toHaveLength(1);
  });

  it('come newest first and each once, over many pages', async () => {
    const { data, world } = await openScene(['LP_INTELLIGENCE']);
    const query = positions('tokenId fullRange inRange liquidity amount0 feesEarned0', LARGE_ACCOUNT, 33);
    const { nodes, pages } = await readAll(async (after) => (await data(query, { after })).account.positions);
    expect(pages[0].matchedBy).toBe('OWNER');
    expect(nodes).toEqual(
      world.positions
        .filter(({ owner }) => owner === LARGE_ACCOUNT)
        .map(({ tokenId, tickUpper }) => ({
          tokenId: String(tokenId),
          fullRange: tickUpper > 887_000,
          ...{ inRange: null, liquidity: null, amount0: null, feesEarned0: null },
        })),
    );
  });

  it('have no price where a token has no decimals', async () => {
    const { data } = await openScene(['LP_INTELLIGENCE']);
    const query = positions('priceLower priceUpper pool { token0 { decimals } token1 { decimals } }', LARGE_ACCOUNT);
    const { nodes } = (await data(query)).account.positions;
    const isBlind = ({ pool }) => pool.token0.decimals === null || pool.token1.decimals === null;
    expect(nodes.filter(isBlind).length).toBeGreaterThan(0);
    for (const node of nodes)
      expect([node.priceLower === null, node.priceUpper === null]).toEqual([isBlind(node), isBlind(node)]);
  });

  it('say that they go by initiator on the older host, and have liquidity, amounts and fees there', async () => {
    const { data, world, paths } = await openScene(SOURCES, OLDER_HOST);
    const truth = world.positions.filter(({ initiator }) => initiator === SMALL_ACCOUNT);
    const fields = 'liquidity amount0 amount1 amount1Raw feesEarned0Raw feesEarned1Raw feesEarned1';
    const { matchedBy, nodes } = (await data(positions(fields))).account.positions;
    expect(matchedBy).toBe('INITIATOR');
    expect(nodes).toHaveLength(truth.length);

    for (const [index, node] of nodes.entries()) {
      const { pool, tickLower, tickUpper, liquidity, fees0Raw, fees1Raw } = truth[index];
      const [lower, upper] = [tickLower, tickUpper].map((tick) => 1.0001 ** (tick / 2));
      const root = Math.min(Math.max(Number(world.poolState(pool).sqrtPriceX96) / 2 ** 96, lower), upper);
      expect(node).toMatchObject({
        liquidity: `${liquidity}`,
        feesEarned0Raw: `${fees0Raw}`,
        feesEarned1Raw: `${fees1Raw}`,
      });
      expectNear(node.amount0, (Number(liquidity) * (1 / root - 1 / upper)) / 10 ** pool.token0.decimals, 1e-3);
      expectNear(node.amount1Raw, Number(liquidity) * (root - lower), 1e-3);
      expectNear(node.amount1, Number(node.amount1Raw) / 10 ** pool.token1.decimals);
      expectNear(node.feesEarned1, Number(fees1Raw) / 10 ** pool.token1.decimals);
    }
    expect(paths('LP_INTELLIGENCE')).toHaveLength(1 + truth.length);
  });

  it('name the setting that they need', async () => {
    const { error } = await openScene(['HYDRIC']);
    expect(await error(positions('id'))).toMatchObject({
      code: 'SOURCE_NOT_CONFIGURED',
      message: expect.stringContaining('LP_INTELLIGENCE'),
    });
  });
});
