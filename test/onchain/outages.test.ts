import { describe, expect, it } from 'vitest';
import { SOURCE_NAMES } from '../../src/domain/source-name.ts';
import { codesOf, MAIN_SOURCES, NO_RETRIES, openScene, SMALL_ACCOUNT, USDC, V4_POOL, WETH } from './scene.ts';

it('prefers fresh values and lists from the next source to stale ones, and stale ones to none', async () => {
  const { data, vendor, clock } = await openScene(MAIN_SOURCES, { env: NO_RETRIES });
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
    warnings: [
      { code: 'INEXACT', source: 'HYDRIC' },
      { code: 'SOURCE_SKIPPED', source: 'GECKOTERMINAL' },
    ],
  });
  for (const source of ['HYDRIC', 'LP_INTELLIGENCE']) vendor(source).fail('server-error');
  clock.jump(61_000);
  expect(await read()).toEqual({ ...from('GECKOTERMINAL', true), warnings: [] });
});

describe('with one vendor down', () => {
  const EVERYTHING = `{
    ${[
      'binance:BTC/USDT',
      'bybit:BTC/USDT',
      'kucoin:BTC/USDT',
      'okx:BTC/USDT',
      'kwery:hyperliquid:BTC',
      'moxie:BTC/NGN',
    ]
      .map(
        (market) =>
          `${market.split(':')[0]}: candles(market: "${market}", interval: HOUR_1, last: 1) { nodes { close } }`,
      )
      .join(' ')}
    token(chain: 1, address: "${USDC}") { symbol priceUsd priceChange24h coin { coingeckoId } }
    onChain138: token(chain: 138, address: "${WETH}") { priceUsd }
    pool(chain: 1, address: "${V4_POOL}") {
      name tick tvlUsd createdBlock stats(window: DAY_7) { feeApr } swaps(first: 1) { nodes { amountIn } }
      candles(interval: HOUR_1, last: 1) { nodes { close } }
    }
    pools(chain: 1, token: "${USDC}", first: 1) { nodes { address } }
    account(chain: 1, address: "${SMALL_ACCOUNT}") {
      positions(first: 1) { nodes { priceLower inRange } } transfers(first: 1) { nodes { transactionHash } }
    }
  }`;
  const nullPaths = (value, path = []) =>
    value !== null && typeof value === 'object'
      ? Object.entries(value).flatMap(([key, child]) => nullPaths(child, [...path, key]))
      : value === null
        ? [path.join('.')]
        : [];
  /** A candle source alone knows its own market. */
  const KNOWN_ALONE = {
    GECKOTERMINAL: ['token.priceChange24h'],
    HYDRIC: ['pool.stats'],
    KLINE: ['token.coin'],
    LP_INTELLIGENCE: ['pool.createdBlock'],
    RPC: [],
    TOKEN_AGGREGATION: ['onChain138'],
    TRANSFERS: ['account.transfers'],
  };

  it.each(SOURCE_NAMES)('a query over all five types lacks only what %s alone knows', async (source) => {
    const lost = KNOWN_ALONE[source] ?? [source.toLowerCase()];
    const { query, vendor } = await openScene([...SOURCE_NAMES], { env: NO_RETRIES });
    vendor(source).fail('reset');
    const result = await query(EVERYTHING);
    expect(nullPaths(result.data).sort()).toEqual(lost);
    expect(codesOf(result).sort()).toEqual(lost.map((path) => `${path} UPSTREAM_UNAVAILABLE`));
    for (const { extensions } of result.errors ?? []) expect(extensions).toMatchObject({ source, retryable: true });
  });
});
