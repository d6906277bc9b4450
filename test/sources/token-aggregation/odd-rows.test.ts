import { expect, it } from 'vitest';
import { addressAt, quote, start, WETH } from './setup.ts';

const NOT_DEPLOYED = addressAt(0);

it('orders and filters pools without taking an unknown value for zero', async () => {
  const { vendor, data } = await start();
  const pools = [
    { dex: 'dodo', tvl: 20, volume24h: 1 },
    { dex: null, tvl: 'NaN', volume24h: 2 },
    { dex: 'uniswap_v2', tvl: 100, volume24h: null },
    { dex: 'dodo', tvl: 3, volume24h: 30 },
  ].map((pool, index) => ({ ...pool, address: addressAt(index + 1), token0: WETH, token1: addressAt(9) }));
  vendor.fail({ body: { pools } }, { path: '/pools' });

  for (const [args, order, numbers, codes] of [
    ['', 'TVL', [3, 1, 4, 2], []],
    ['orderBy: TVL, ascending: true', 'TVL', [4, 1, 3, 2], []],
    ['orderBy: VOLUME', 'VOLUME', [4, 2, 1, 3], []],
    ['minTvlUsd: 20', 'TVL', [3, 1], ['INEXACT']],
    ['protocols: ["uniswap-v2"]', 'TVL', [3], ['INEXACT']],
    ['excludeProtocols: ["uniswap-v2"]', 'TVL', [1, 4], ['INEXACT']],
  ]) {
    const page = await data(
      `{ pools(chain: 138, token: "${WETH}" ${args}) { order nodes { address } warnings { code } } }`,
    );
    expect(page.pools, args).toEqual({
      order,
      nodes: numbers.map((number) => ({ address: addressAt(number) })),
      warnings: codes.map((code) => ({ code })),
    });
  }
});

it('leaves out networks, bridges and mappings that are malformed or not deployed, and keeps the rest', async () => {
  const { vendor, data } = await start();
  const nativeCurrency = { name: 'Ether', symbol: 'ETH', decimals: 18 };
  const contracts = { good: addressAt(1), blank: '', planned: NOT_DEPLOYED };
  const replies = {
    networks: { networks: [{ chainIdDecimal: 1 }, { chainIdDecimal: 138, chainName: 'Meta', nativeCurrency }] },
    routes: { routes: { weth9: contracts }, chain138Bridges: contracts },
    'token-mapping': { addressMapFromTo: { [WETH]: addressAt(2), [addressAt(3)]: NOT_DEPLOYED } },
  };
  for (const [path, body] of Object.entries(replies)) vendor.fail({ body }, { path });
  expect(
    await data(`{
      walletNetworks { chainId }
      bridge { routes { destinations { destination address } homeBridges { asset } } }
      tokenMapping(from: 138, to: 1) { pairs { to { address } } }
    }`),
  ).toEqual({
    walletNetworks: [{ chainId: '0x8a' }],
    bridge: {
      routes: { destinations: [{ destination: 'good', address: addressAt(1) }], homeBridges: [{ asset: 'good' }] },
    },
    tokenMapping: { pairs: [{ to: { address: addressAt(2) } }] },
  });
});

it('takes neither a candle of zeros for a price, nor an amount next to an error for a quote', async () => {
  const { vendor, weth, data, cUSDT } = await start();
  const row = (hour, price) => ({
    timestamp: `2026-04-26T0${hour}:00Z`,
    open: price,
    high: price,
    low: price,
    close: price,
  });
  vendor.fail({ body: { data: [row(1, 2), row(2, 0)] } }, { path: 'ohlcv' });
  vendor.fail({ body: { amountOut: '0', error: 'Empty pool' } }, { path: 'quote' });
  expect((await weth('candles(interval: HOUR_1, from: "2026-04-26") { nodes { close } }')).candles.nodes).toEqual([
    { close: '2' },
  ]);
  expect((await data(quote(cUSDT))).swapQuote).toMatchObject({ amountOutRaw: null, problem: 'Empty pool' });
});
