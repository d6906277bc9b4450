import { describe, expect, it } from 'vitest';
import { WALLET_OF_25 } from '../../src/sandbox/world/positions.ts';
import { startTestGateway } from '../support/gateway.ts';
import {
  expectNear,
  LARGE_ACCOUNT,
  NO_RETRIES,
  NOBODY,
  openScene,
  PAGE_INFO,
  readAll,
  SMALL_ACCOUNT,
  USDC,
  V4_POOL,
} from './scene.ts';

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

describe('positions from a node and from LP Intelligence', () => {
  const BOTH = ['RPC', 'LP_INTELLIGENCE'];
  const FIELDS = `nodes { id tokenId tickLower createdAt } provenance { source } warnings { code source } ${PAGE_INFO}`;
  const list = (args = 'first: 50', account = SMALL_ACCOUNT, chain = 'ethereum') =>
    `query ($after: String) { account(chain: "${chain}", address: "${account}") { positions(${args}, after: $after) { ${FIELDS} } } }`;
  const read = async (gateway, query, after = null) => (await gateway.data(query, { after })).account.positions;
  const refetch = async (gateway, id) =>
    (await gateway.data(`{ node(id: "${id}") { id ... on Position { tokenId tickLower createdAt } } }`)).node;

  it('come from the node unless the other is named, with the same ids from both', async () => {
    const scene = await openScene(BOTH);
    const exact = await read(scene, list());
    expect(scene.paths('LP_INTELLIGENCE')).toEqual([]);
    const indexed = await read(scene, list('source: LP_INTELLIGENCE'));
    expect([exact, indexed].map(({ provenance }) => provenance[0].source)).toEqual(BOTH);
    expect(exact.nodes.slice(0, 8)).toEqual(indexed.nodes);
    for (const node of [exact.nodes[0], exact.nodes.at(-1)])
      expect(await refetch(await scene.restart(), node.id)).toEqual(node);
  });

  it('come from the other, with a warning, while the node is down', async () => {
    const scene = await openScene(BOTH, { env: NO_RETRIES });
    scene.takeDown('RPC');
    const { nodes, warnings } = await read(scene, list());
    expect([nodes.length, warnings]).toEqual([8, [{ code: 'SOURCE_SKIPPED', source: 'RPC' }]]);
    expect(await refetch(scene, nodes[0].id)).toEqual(nodes[0]);
  });

  it('are none when the node says so, whatever the other would say', async () => {
    const scene = await openScene(BOTH);
    scene.takeDown('LP_INTELLIGENCE');
    expect(await read(scene, list('first: 5', NOBODY))).toMatchObject({ nodes: [], warnings: [] });
  });

  it.each([{}, OLDER_HOST])(
    'keep the ids and cursors that were given out before there was a node (%#)',
    async (options) => {
      const scene = await openScene(BOTH, options);
      const before = await startTestGateway({
        ...options,
        sandbox: scene.sandbox,
        clock: scene.clock,
        sources: ['LP_INTELLIGENCE'],
      });
      const { nodes, pageInfo } = await read(before, list('first: 3'));
      expect(await refetch(scene, nodes[0].id)).toEqual(nodes[0]);
      expect(await read(scene, list('first: 3'), pageInfo.endCursor)).toEqual(
        await read(before, list('first: 3'), pageInfo.endCursor),
      );
    },
  );

  it('page across both versions, each once, and bind a cursor to its filters', async () => {
    const scene = await openScene(['RPC']);
    const { nodes: all } = await read(scene, list('first: 50', WALLET_OF_25));
    const { nodes, pages } = await readAll((after) => read(scene, list('first: 7', WALLET_OF_25), after));
    expect([nodes, pages.length, all.length]).toEqual([all, 4, 25]);
    const after = pages[0].pageInfo.endCursor;
    expect((await scene.error(list('open: true', WALLET_OF_25), { after })).code).toBe('BAD_USER_INPUT');
  });

  it('say so where a source cannot tell which are open', async () => {
    const { nodes, warnings } = await read(await openScene(['LP_INTELLIGENCE']), list('open: true'));
    expect([nodes.length, warnings]).toEqual([8, [{ code: 'INEXACT', source: 'LP_INTELLIGENCE' }]]);
  });

  it('are reused until the next block is due, and no longer', async () => {
    const { data, clock, paths } = await openScene(['RPC']);
    const query = '{ position(chain: 1, protocol: "uniswap-v4", tokenId: "1000") { provenance { indexedToBlock } } }';
    const block = async () => Number((await data(query)).position.provenance[0].indexedToBlock);
    const first = await block();
    const { length } = paths('RPC');
    // The clock starts in the middle of a block.
    clock.jump(5000);
    expect([await block(), paths('RPC').length]).toEqual([first, length]);
    clock.jump(1000);
    expect(await block()).toBe(first + 1);
  });

  const one = (chain, protocol, id) =>
    `{ position(chain: "${chain}", protocol: "${protocol}", tokenId: "${id}") { id } }`;
  it.each([
    [BOTH, list('first: 1', SMALL_ACCOUNT, 'bsc'), 'SOURCE_NOT_CONFIGURED', 'RPC_URL_BSC'],
    [BOTH, list('source: RPC', SMALL_ACCOUNT, 'bsc'), 'SOURCE_NOT_CONFIGURED', 'RPC_URL_BSC'],
    [BOTH, list('source: HYDRIC'), 'BAD_USER_INPUT', 'RPC, LP_INTELLIGENCE'],
    [BOTH, one('bsc', 'uniswap-v3', 1), 'SOURCE_NOT_CONFIGURED', 'RPC_URL_BSC'],
    [BOTH, one('solana', 'uniswap-v3', 1), 'SOURCE_NOT_CONFIGURED', 'Solana'],
    [['LP_INTELLIGENCE'], one('ethereum', 'uniswap-v3', 1), 'SOURCE_NOT_CONFIGURED', 'RPC_URL_<CHAIN>'],
    [BOTH, one('ethereum', 'uniswap-v2', 1), 'BAD_USER_INPUT', 'uniswap-v3 or uniswap-v4'],
    [BOTH, one('ethereum', 'uniswap-v3', -1), 'BAD_USER_INPUT', 'tokenId'],
    [BOTH, one('ethereum', 'uniswap-v3', 2n ** 256n), 'BAD_USER_INPUT', 'tokenId'],
    [BOTH, `{ pool(chain: 1, address: "${V4_POOL}") { depth(around: 501) { liquidity } } }`, 'BAD_USER_INPUT', '500'],
  ])('refuse what they cannot answer, with the remedy (%#)', async (sources, query, code, remedy) => {
    expect(await (await openScene(sources)).error(query)).toMatchObject({
      code,
      message: expect.stringContaining(remedy),
    });
  });

  it("leave vendors' pools and tokens as they were while the node is down", async () => {
    const scene = await openScene(['RPC', 'GECKOTERMINAL', 'HYDRIC'], { env: NO_RETRIES });
    const without = await startTestGateway({
      sandbox: scene.sandbox,
      clock: scene.clock,
      sources: ['GECKOTERMINAL', 'HYDRIC'],
    });
    const query = `{ token(chain: 1, address: "${USDC}") { symbol decimals totalSupply }
      pool(chain: 1, address: "${V4_POOL}") { tick price feeRate tickSpacing balance1 { amount } token0 { decimals } } }`;
    scene.takeDown('RPC');
    expect(await scene.data(query)).toEqual(await without.data(query));
  });
});

describe('a v4 position from the node', () => {
  const FIELDS = 'tokenId initiator feesEarned0Raw pool { kind } provenance { source }';
  const v4Of = ({ account }) => account.positions.nodes.filter(({ pool }) => pool.kind === 'V4');

  it('takes its fees and initiator from LP Intelligence, which is asked only for those', async () => {
    const { data, world, paths } = await openScene(['RPC', 'LP_INTELLIGENCE'], OLDER_HOST);
    await data(positions('tokenId amount0Raw'));
    expect(paths('LP_INTELLIGENCE')).toEqual([]);

    const nodes = v4Of(await data(positions(FIELDS)));
    const owned = world.positions.filter(({ owner }) => owner === SMALL_ACCOUNT);
    expect(nodes.filter(({ initiator }) => initiator).length).toBeGreaterThan(3);
    for (const node of nodes) {
      const { initiator, fees0Raw } = owned.find(({ tokenId }) => `${tokenId}` === node.tokenId);
      // This host lists what an account changed, so it does not list what the account was given.
      const stated = initiator === SMALL_ACCOUNT ? [initiator, `${fees0Raw}`] : [null, null];
      expect([node.initiator, node.feesEarned0Raw, node.provenance]).toEqual([...stated, [{ source: 'RPC' }]]);
    }
    expect(paths('LP_INTELLIGENCE').filter((path) => path.endsWith('/positions'))).toHaveLength(1);
  });

  it('has an error in those fields alone while LP Intelligence is down', async () => {
    const { query, takeDown } = await openScene(['RPC', 'LP_INTELLIGENCE'], { env: NO_RETRIES });
    takeDown('LP_INTELLIGENCE');
    const { data, errors } = await query(positions(FIELDS));
    expect(errors).toHaveLength(2 * v4Of(data).length);
    expect(new Set(errors.map(({ path }) => path.at(-1)))).toEqual(new Set(['initiator', 'feesEarned0Raw']));
  });
});
