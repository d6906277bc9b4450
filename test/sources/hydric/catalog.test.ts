import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { startTestGateway } from '../../support/gateway.ts';
import { startHydric } from './setup.ts';

const CHAINS = ['ethereum', 'base', 'unichain'];

describe('assets', () => {
  it('gives the best USDC yield on any chain in one query and two requests', async () => {
    const { data, world, routes } = await startHydric();
    const expected = world.pools
      .filter(({ kind, chain }) => kind !== 'OTHER' && CHAINS.includes(chain.slug))
      .filter(({ token0, token1 }) => [token0.symbol, token1.symbol].includes('USDC'))
      .map((pool) => ({ address: pool.address, stats: { feeApr: world.poolState(pool).stats.DAY_7.feeApr } }))
      .sort((a, b) => Number(b.stats.feeApr) - Number(a.stats.feeApr));
    const { assets } = await data(`{ assets(search: "usdc", first: 1) { nodes { symbol
      pools(orderBy: YIELD, yieldWindow: DAY_7) { nodes { address stats(window: DAY_7) { feeApr } } } } } }`);
    expect(assets.nodes).toEqual([{ symbol: 'USDC', pools: { nodes: expected } }]);
    expect(routes()).toEqual(['POST /tokens/search', 'POST /pools/search']);
  });

  it('pages by any edge’s cursor, and binds the cursor to its filters', async () => {
    const { data, error, routes } = await startHydric();
    const list = (args: string) => `{ assets(${args}) { edges { cursor node { tokens { id } } } } }`;
    const { edges } = (await data(list('first: 30'))).assets;
    const after = `after: "${edges[6].cursor}"`;
    const rest = (await data(list(`first: 23, ${after}`))).assets.edges;
    expect(rest.map(({ node }) => node)).toEqual(edges.slice(7).map(({ node }) => node));
    expect(routes()[0]).toBe('POST /tokens');
    expect((await error(list(`chains: ["base"], ${after}`))).code).toBe('BAD_USER_INPUT');
  });

  it('shows each member under its own symbol, not the group’s', async () => {
    const { data } = await startHydric();
    const { assets } = await data('{ assets(search: "btc") { nodes { tokens { symbol } } } }');
    expect(assets.nodes).toHaveLength(1);
    expect(assets.nodes[0].tokens.map(({ symbol }) => symbol).sort()).toEqual(['WBTC', 'cbBTC']);
  });

  it('narrows to chains, and can hold several tokens of one', async () => {
    const { data } = await startHydric();
    const sizes = async (more: string) => {
      const { assets } = await data(`{ assets(search: "ether", chains: [1] ${more}) { nodes { tokens { id } } } }`);
      return assets.nodes.map(({ tokens }) => tokens.length).sort();
    };
    // ETH, WETH and Tether.
    expect(await sizes('')).toEqual([1, 1, 1]);
    expect(await sizes('severalPerChain: true')).toEqual([1, 2]);
    expect(await sizes('minLiquidityUsd: "1e15"')).toEqual([]);
  });
});

describe('baskets and protocols', () => {
  it('lists baskets with their members’ symbols in one request', async () => {
    const { data, routes } = await startHydric();
    const { baskets } = await data('{ baskets(chains: ["base"]) { slug tokens { symbol } provenance { source } } }');
    const provenance = [{ source: 'HYDRIC' }];
    expect(baskets).toEqual([
      { slug: 'usd-stablecoins', tokens: [{ symbol: 'USDC' }], provenance },
      { slug: 'eth-pegged-tokens', tokens: [{ symbol: 'WETH' }], provenance },
      { slug: 'btc-pegged-tokens', tokens: [{ symbol: 'cbBTC' }], provenance },
    ]);
    expect(routes()).toEqual(['GET /tokens/baskets']);
  });

  it('gives a basket’s pools on one chain, and none where it has no member', async () => {
    const { data, routes } = await startHydric();
    const { basket } = await data(`{ basket(slug: "BTC-pegged-tokens") {
      base: pools(chain: "base") { nodes { chain { slug } } } none: pools(chain: "unichain") { nodes { id } } } }`);
    const onBase = { chain: { slug: 'base' } };
    expect(basket).toEqual({ base: { nodes: [onBase, onBase] }, none: { nodes: [] } });
    expect(routes()).toEqual(['GET /tokens/baskets/btc-pegged-tokens', 'POST /pools/search']);
  });

  it('lists the protocols that pools can be filtered by', async () => {
    const { protocols } = await (await startHydric()).data('{ protocols { slug name } }');
    expect(protocols).toContainEqual({ slug: 'aerodrome-v3', name: 'Aerodrome Slipstream' });
  });

  it.each([
    ['basket(slug: "..") { name }', 'BAD_USER_INPUT', 'slugs'],
    ['baskets(chains: ["solana"]) { name }', 'SOURCE_NOT_CONFIGURED', 'Solana'],
    ['assets(chains: [1, 137]) { nodes { name } }', 'SOURCE_NOT_CONFIGURED', 'Polygon'],
  ])('refuses %s without a request', async (field, code, hint) => {
    const { error, routes } = await startHydric();
    expect(await error(`{ ${field} }`)).toMatchObject({ code, message: expect.stringContaining(hint) });
    expect(routes()).toEqual([]);
  });

  it('names the setting when no source has a catalog', async () => {
    const { query } = await startTestGateway({ sources: ['LP_INTELLIGENCE'] });
    const { errors } = await query('{ protocols { slug } baskets { slug } assets { nodes { name } } }');
    const expected = {
      message: expect.stringContaining('HYDRIC_API_KEY'),
      extensions: { code: 'SOURCE_NOT_CONFIGURED' },
    };
    expect(errors).toMatchObject([expected, expected, expected]);
  });
});

it.each(['best-yield', 'basket-pools', 'pool-filters'])('runs the example %s with no empty answer', async (name) => {
  const { data } = await startHydric();
  const operation = readFileSync(new URL(`../../../schema/operations/${name}.graphql`, import.meta.url), 'utf8');
  expect(JSON.stringify(await data(operation))).not.toMatch(/null|\[\]/);
});
