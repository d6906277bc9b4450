import { expect, it } from 'vitest';
import { expectNear, NOBODY, openScene, WETH } from '../../onchain/scene.ts';

it("gives a token's price change, and spends no call on that route otherwise", async () => {
  const { data, world, clock, paths } = await openScene(['GECKOTERMINAL']);
  expect(await data(`{ token(chain: 1, address: "${NOBODY}") { priceUsd } }`)).toEqual({ token: null });
  expect(paths('GECKOTERMINAL')).toHaveLength(1);

  const { token } = await data(`{ token(chain: 1, address: "${WETH}") { priceChange24h } }`);
  const priceAt = (timeMs) => Number(world.price({ base: 'ETH', quote: 'USD' }, timeMs));
  expectNear(token.priceChange24h, priceAt(clock.now()) / priceAt(clock.now() - 86_400_000) - 1, 1e-6);
  expect(paths('GECKOTERMINAL').slice(1)).toEqual([`/simple/networks/eth/token_price/${WETH}`]);
});

it('finds a protocol on a later page of dexes, and tells the end of that list from the bound of its search', async () => {
  const { data, vendor } = await openScene(['GECKOTERMINAL']);
  vendor('GECKOTERMINAL').override(({ path, query }) => {
    if (!path.endsWith('/dexes')) return;
    const page = Number(query.get('page'));
    const next = path.includes('/base/') && page === 2 ? null : 'more';
    return { body: { data: [{ id: page === 3 ? 'uniswap_v3' : `dex_${page}` }], links: { next } } };
  });
  const read = async (chain, slug) =>
    (
      await data(
        `{ pools(chain: ${chain}, protocols: ["${slug}"], first: 2) { nodes { protocol { slug } } warnings { code } } }`,
      )
    ).pools;
  expect(await read(1, 'uniswap-v3')).toEqual({
    nodes: Array(2).fill({ protocol: { slug: 'uniswap-v3' } }),
    warnings: [],
  });
  expect(await read(1, 'unheard-of')).toEqual({ nodes: [], warnings: [{ code: 'SCAN_LIMIT' }, { code: 'INEXACT' }] });
  expect(await read(8453, 'unheard-of')).toEqual({ nodes: [], warnings: [{ code: 'INEXACT' }] });
});

it('keeps the pools of newer networks in an all-network list, and warns of those that it cannot place', async () => {
  const { data, vendor } = await openScene(['GECKOTERMINAL']);
  const onTon = 'EQBCwe_IObXA4Mt3RbcHil2s4-v4YQS3wUDt1-DvZOceeMGO';
  const rows = Object.entries({ 'sei-evm': NOBODY, arbitrum_nova: NOBODY, ton: onTon, 'unheard-of': NOBODY });
  vendor('GECKOTERMINAL').fail({
    body: { data: rows.map(([network, address]) => ({ id: `${network}_${address}`, attributes: { address } })) },
  });
  expect(
    (await data('{ pools(orderBy: TRENDING) { nodes { address chain { evmChainId } } warnings { code } } }')).pools,
  ).toEqual({
    nodes: [
      { address: NOBODY, chain: { evmChainId: 1329 } },
      { address: NOBODY, chain: { evmChainId: 42170 } },
      { address: onTon, chain: { evmChainId: null } },
    ],
    warnings: [{ code: 'ROWS_DROPPED' }],
  });
});
