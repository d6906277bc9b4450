import { describe, expect, it } from 'vitest';
import { readAll } from '../../onchain/scene.ts';
import { ETH, startHydric, USDC, WETH } from './setup.ts';

const listOf = (args: string) =>
  `query ($after: String) { tokens(${args}, after: $after) {
    nodes { symbol address chain { slug } } pageInfo { hasNextPage endCursor } warnings { code } } }`;

async function walk({ data }: Awaited<ReturnType<typeof startHydric>>, args: string) {
  const nodes = [];
  for (let after = null; ; ) {
    const { tokens } = await data(listOf(args), { after });
    nodes.push(...tokens.nodes);
    if (!tokens.pageInfo.hasNextPage) return nodes.map(({ chain, address }) => `${chain.slug}:${address}`);
    after = tokens.pageInfo.endCursor;
  }
}

function pricedTokens({ world }: Awaited<ReturnType<typeof startHydric>>, chains: string[]) {
  const pools = world.pools.filter(({ kind, chain }) => kind !== 'OTHER' && chains.includes(chain.slug));
  const tokens = new Set(pools.flatMap(({ token0, token1 }) => [token0, token1]).filter(({ priced }) => priced));
  return [...tokens].map(({ chain, address }) => `${chain.slug}:${address}`).sort();
}

describe('hydric tokens', () => {
  it('lists all of a chain, WETH too, although an unpriced token makes a page look like the last', async () => {
    const gateway = await startHydric();
    expect((await walk(gateway, 'chain: 1, first: 20')).sort()).toEqual(pricedTokens(gateway, ['ethereum']));
  });

  it('lists every chain’s tokens once when no chain is named', async () => {
    const gateway = await startHydric();
    const listed = await walk(gateway, 'first: 15');
    expect(listed.slice(0, 3).map((key) => key.split(':')[0])).toEqual(['ethereum', 'unichain', 'base']);
    expect(listed.sort()).toEqual(pricedTokens(gateway, ['ethereum', 'unichain', 'base']));
  });

  it('warns where a short page cannot be read again at a larger size', async () => {
    const { data } = await startHydric({ env: { HYDRIC_MAX_PAGE_SIZE: '100' } });
    expect((await data(listOf('chain: 1, first: 100'))).tokens.warnings).toEqual([{ code: 'TRUNCATED' }]);
  });

  it('takes wildcards in a search literally', async () => {
    const gateway = await startHydric();
    expect(await walk(gateway, 'chain: 1, search: "usdc"')).toEqual([`ethereum:${USDC}`]);
    for (const text of ['us_c', 'u%c', 'usd\\\\'])
      expect(await walk(gateway, `chain: 1, search: "${text}"`)).toEqual([]);
  });

  it('finds one address on many chains in one request', async () => {
    const gateway = await startHydric();
    const address = '0x4200000000000000000000000000000000000006';
    expect((await walk(gateway, `address: "${address}"`)).sort()).toEqual([`base:${address}`, `unichain:${address}`]);
    expect(gateway.routes()).toEqual([`GET /tokens/${address}`]);
    expect(await walk(gateway, `search: "${WETH}"`)).toEqual([`ethereum:${WETH}`]);
  });

  it('prices a native coin that the token route does not know', async () => {
    const { data, world } = await startHydric();
    const weth = world.tokens.find(({ chain, symbol }) => chain.slug === 'base' && symbol === 'WETH');
    const { token } = await data(`{ token(chain: "base", address: "${ETH}") { symbol priceUsd } }`);
    expect(token).toEqual({ symbol: null, priceUsd: weth && world.price(world.usdSeries(weth)) });
  });

  it('keeps every digit of a tiny price', async () => {
    const { data, hydric } = await startHydric();
    hydric.fail({
      text: '{"data":{"price":2.21234567890123456789e-21}}',
      headers: { 'content-type': 'application/json' },
    });
    const { token } = await data(`{ token(chain: 1, address: "${USDC}") { priceUsd } }`);
    expect(token.priceUsd).toBe(`0.${'0'.repeat(20)}221234567890123456789`);
  });
});

it('says at the end of a list over all chains that one chain was cut on an earlier page', async () => {
  const { data, hydric } = await startHydric({ env: { HYDRIC_MAX_PAGE_SIZE: '2' } });
  hydric.override(({ path }, proceed) => {
    const reply = proceed();
    if (path === '/tokens/8453') Object(reply.body).data.nextCursor = null;
    if (path === '/tokens/1' && hydric.requests.length > 12) Object(reply.body).data = { tokens: [], nextCursor: null };
    return reply;
  });
  const list =
    'query ($after: String) { tokens(first: 3, after: $after) { nodes { id } pageInfo { hasNextPage endCursor } warnings { message } } }';
  const { pages } = await readAll(async (after) => (await data(list, { after })).tokens);
  expect(pages.length).toBeGreaterThan(3);
  expect(pages.at(-1).warnings).toContainEqual({ message: expect.stringContaining('on Base early') });
});

it('filters tokens by their swaps, and lists the shallowest first', async () => {
  const { data } = await startHydric();
  const read = async (args) =>
    (await data(`{ tokens(chain: 1, first: 500 ${args}) { nodes { address } } }`)).tokens.nodes;
  const all = await read('');
  expect((await read('ascending: true')).at(-1)).toEqual(all[0]);
  for (const filter of ['minSwapVolumeUsd: 100000000', 'minSwapCount: 50000']) {
    const busy = await read(filter);
    expect(busy).toContainEqual({ address: USDC });
    expect(busy.length).toBeLessThan(all.length);
  }
});
