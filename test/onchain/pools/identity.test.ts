import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { normalizeAddress } from '../../../src/domain/address.ts';
import { parseChain } from '../../../src/domain/chains.ts';
import { dexRows, hex, poolsBody } from '../gecko-rows.ts';
import { openScene, USDC, V3_POOL, WETH } from '../scene.ts';

describe('a protocol', () => {
  it('has one slug at both sources, and either spelling finds its pools', async () => {
    const { data, world } = await openScene();
    const truth = world.pools.filter(({ kind }) => kind === 'SLIPSTREAM');
    for (const source of ['GECKOTERMINAL', 'HYDRIC']) {
      for (const slug of ['aerodrome-v3', 'aerodrome-slipstream']) {
        const { pools } = await data(
          `{ pools(chain: "base", protocols: ["${slug}"], source: ${source}) { nodes { protocol { slug } } } }`,
        );
        expect(pools.nodes).toEqual(truth.map(() => ({ protocol: { slug: 'aerodrome-v3' } })));
      }
    }
  });

  it('takes its version from its name where the id has none, and keeps the short spelling as input', async () => {
    const { data, vendor } = await openScene(['GECKOTERMINAL']);
    const dexes = { 'uniswap-v2-bsc': 'Uniswap V2 (BSC)', 'uniswap-bsc': 'Uniswap V3 (BSC)' };
    const pools = Object.keys(dexes).map((dex, i) => ({ address: hex(i + 1), dex, tokens: [[WETH], [USDC]] }));
    vendor('GECKOTERMINAL').override(({ path }) => {
      if (path.endsWith('/dexes')) return { body: { data: dexRows(dexes), links: { next: null } } };
      const listed = pools.filter(({ dex }) => !path.includes('/dexes/') || path.includes(`/${dex}/`));
      return { body: poolsBody('bsc', listed, dexes) };
    });
    const read = async (slug, more) =>
      (
        await data(
          `{ pools(chain: 56, protocols: ["${slug}"] ${more}) { nodes { address protocol { slug } } warnings { message } } }`,
        )
      ).pools;
    for (const more of ['', `token: "${WETH}"`]) {
      const found = { nodes: [{ address: hex(2), protocol: { slug: 'uniswap-v3' } }], warnings: [] };
      expect(await read('uniswap-v3', more)).toEqual(found);
      expect(await read('uniswap', more)).toEqual(found);
      expect((await read('uniswap-v9', more)).warnings).toEqual([
        { message: 'GeckoTerminal knows no protocol uniswap-v9 on BNB Smart Chain. It has uniswap-v2, uniswap-v3.' },
      ]);
    }
  });

  it('is listed under its chain', async () => {
    const { query } = await openScene(['GECKOTERMINAL']);
    const { data } = await query('{ chains { slug protocols { slug } } }');
    const on = (chain) => data.chains.find(({ slug }) => slug === chain).protocols;
    expect(on('base')).toContainEqual({ slug: 'aerodrome-v3' });
    expect(on('bitcoin')).toBeNull();
  });
});

describe('a Move address', () => {
  it('has one form however it is padded or cased, and no two numbers share one', () => {
    const number = fc.oneof(fc.bigInt(0n, 70_000n), fc.bigInt(0n, 2n ** 256n - 1n));
    const chain = fc.constantFrom('sui', 'aptos', 'starknet').map(parseChain);
    fc.assert(
      fc.property(chain, number, fc.nat(64), (on, value, width) => {
        const type = (digits) => `0x${digits}::lp::LP<0x${digits}::a::Ab0x1>`;
        const form = normalizeAddress(on, type(value.toString(16)), 'token');
        expect(normalizeAddress(on, type(value.toString(16).toUpperCase().padStart(width, '0')), 'token')).toBe(form);
        expect(BigInt(form.split('::')[0])).toBe(value);
        expect(form).toMatch(/::a::Ab0x1>$/);
      }),
      { seed: 3, numRuns: 300 },
    );
  });

  const SHORT = `0x6${'a'.repeat(62)}::coin::COIN`;
  const LONG = SHORT.replace('0x', '0x0');
  it.each([
    ['0x2::sui::SUI', '0x2::sui::SUI'],
    [`${hex(2, 64)}::sui::SUI`, '0x2::sui::SUI'],
    [SHORT, LONG],
    [LONG, LONG],
  ])('is found at a vendor that knows it only as %s, also by an id with that spelling', async (filed, address) => {
    const { data, vendor } = await openScene(['GECKOTERMINAL']);
    vendor('GECKOTERMINAL').override(({ path }) => {
      if (!decodeURIComponent(path).split('/').includes(filed)) return { body: { data: [] } };
      const pool = { address: hex(2 ** 40, 64), tokens: [[filed], ['0x3::x::X']] };
      const token = { attributes: { address: filed, price_usd: '3' } };
      return { body: path.endsWith('/pools') ? poolsBody('sui-network', [pool]) : { data: [token] } };
    });
    const fields = 'id address priceUsd pools { nodes { tokens { address } } }';
    const { token, node } = await data(`{ token(chain: "sui", address: "${address}") { ${fields} }
      node(id: "${Buffer.from(`Token:sui:${filed}`).toString('base64url')}") { ... on Token { ${fields} } } }`);
    expect(token).toMatchObject({ address, priceUsd: '3', pools: { nodes: [{ tokens: [{ address }, {}] }] } });
    expect(node).toEqual(token);
  });
});

it('reads the candles of a pool that the vendor files without its leading zero, and learns that spelling', async () => {
  const { data, vendor, clock, paths } = await openScene(['GECKOTERMINAL']);
  const filed = `0x${'7'.repeat(63)}`;
  const hour = Math.floor(clock.now() / 3_600_000) * 3600;
  const ohlcv_list = [0, 1, 2, 3].map((back) => [hour - back * 3600, 2, 2, 2, 2, 1]);
  vendor('GECKOTERMINAL').override(({ path }) =>
    path.includes(`/${filed}/ohlcv`) ? { body: { data: { attributes: { ohlcv_list } } } } : undefined,
  );
  for (const side of ['', ':quote']) {
    const { candles } = await data(
      `{ candles(market: "pool:aptos:${filed}${side}", interval: HOUR_1, last: 2) { nodes { close } } }`,
    );
    expect(candles.nodes).toEqual([{ close: '2' }, { close: '2' }]);
  }
  expect(paths('GECKOTERMINAL').filter((path) => path.includes('/0x07'))).toHaveLength(1);
});

describe('a pool of three tokens', () => {
  const USDT = '0xdac17f958d2ee523a2206206994597c13d831ec7';
  const open = () => openScene(['GECKOTERMINAL'], { readings: { threeTokenPool: V3_POOL } });

  it('shows all three, and is found by any two of them', async () => {
    const { data } = await open();
    const { pool } = await data(`{ pool(chain: 1, address: "${V3_POOL}") { tokens { symbol } } }`);
    expect(pool.tokens).toEqual([{ symbol: 'USDC' }, { symbol: 'WETH' }, { symbol: 'USDT' }]);
    for (const [token, other] of [
      [WETH, USDT],
      [USDT, USDC],
    ]) {
      const { pools } = await data(
        `{ pools(chain: 1, token: "${token}", pairedWith: ["${other}"]) { nodes { address } } }`,
      );
      expect(pools.nodes).toContainEqual({ address: V3_POOL });
    }
  });

  it('has no candles of its own, and its tokens take theirs from another pool', async () => {
    const { data, error } = await open();
    const candles = (market) => `{ candles(market: "${market}", interval: HOUR_1, last: 2) { nodes { close } } }`;
    expect(await error(candles(`pool:ethereum:${V3_POOL}`))).toMatchObject({ code: 'UNKNOWN_MARKET' });
    expect((await data(candles(`token:ethereum:${USDC}`))).candles.nodes).toHaveLength(2);
  });

  it('is not silently left out of a pair when the vendor does not name its third token', async () => {
    const { data, vendor } = await openScene(['GECKOTERMINAL']);
    const pool = {
      address: hex(1),
      name: 'WETH / USDC / USDT',
      tokens: [
        [WETH, 'WETH'],
        [USDC, 'USDC'],
      ],
    };
    vendor('GECKOTERMINAL').override(() => ({ body: poolsBody('eth', [pool]) }));
    const read = async (token, other) =>
      (
        await data(
          `{ pools(chain: 1, token: "${token}", pairedWith: ["${other}"]) { nodes { address } warnings { code } } }`,
        )
      ).pools;
    expect(await read(USDT, WETH)).toEqual({ nodes: [{ address: hex(1) }], warnings: [] });
    expect(await read(WETH, USDT)).toEqual({ nodes: [], warnings: [{ code: 'INEXACT' }] });
  });
});
