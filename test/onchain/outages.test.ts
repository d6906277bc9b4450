import { describe, expect, it } from 'vitest';
import { codesOf, MAIN_SOURCES, openScene, SMALL_ACCOUNT, USDC, V4_POOL } from './scene.ts';

it('prefers fresh values and lists from the next source to stale ones, and stale ones to none', async () => {
  const { data, vendor, clock } = await openScene();
  const read = async () => {
    const { pool, pools } = await data(`{
      pool(chain: 1, address: "${V4_POOL}") { tvlUsd provenance { source stale } }
      pools(chain: 1, token: "0x2260fac5e5542a773aa44fbcfedf7c193bc2c599", first: 1) {
        provenance { source stale } warnings { code source }
      }
    }`);
    return { pool: pool.provenance, list: pools.provenance, warnings: pools.warnings };
  };
  const from = (source, stale) => ({ pool: [{ source, stale }], list: [{ source, stale }] });

  expect(await read()).toMatchObject(from('GECKOTERMINAL', false));
  vendor('GECKOTERMINAL').fail('server-error');
  clock.jump(61_000);
  expect(await read()).toEqual({
    ...from('HYDRIC', false),
    warnings: [{ code: 'SOURCE_SKIPPED', source: 'GECKOTERMINAL' }],
  });
  for (const source of ['HYDRIC', 'LP_INTELLIGENCE']) vendor(source).fail('server-error');
  clock.jump(61_000);
  expect(await read()).toEqual({ ...from('GECKOTERMINAL', true), warnings: [] });
});

describe('with one vendor down', () => {
  const EVERYTHING = `{
    candles(market: "binance:BTC/USDT", interval: HOUR_1, last: 1) { nodes { close } }
    token(chain: 1, address: "${USDC}") { symbol priceUsd }
    pool(chain: 1, address: "${V4_POOL}") { name tick tvlUsd createdBlock swaps(first: 1) { nodes { amountIn } } }
    pools(chain: 1, token: "${USDC}", first: 1) { nodes { address } }
    account(chain: 1, address: "${SMALL_ACCOUNT}") { positions(first: 1) { nodes { priceLower inRange } } }
  }`;
  const nullPaths = (value, path = []) =>
    value !== null && typeof value === 'object'
      ? Object.entries(value).flatMap(([key, child]) => nullPaths(child, [...path, key]))
      : value === null
        ? [path.join('.')]
        : [];

  it.each([
    ['BINANCE', ['candles']],
    ['GECKOTERMINAL', ['pool.name']],
    ['HYDRIC', ['account.positions.nodes.0.inRange', 'pool.tick']],
    ['LP_INTELLIGENCE', ['account.positions', 'pool.createdBlock']],
  ])('a query over all five types lacks only what %s alone knows', async (source, lost) => {
    const { query, vendor } = await openScene(['BINANCE', ...MAIN_SOURCES]);
    vendor(source).fail('reset');
    const result = await query(EVERYTHING);
    expect(nullPaths(result.data).sort()).toEqual(lost);
    expect(codesOf(result).sort()).toEqual(lost.map((path) => `${path} UPSTREAM_UNAVAILABLE`));
    for (const { extensions } of result.errors) expect(extensions).toMatchObject({ source, retryable: true });
  });
});
