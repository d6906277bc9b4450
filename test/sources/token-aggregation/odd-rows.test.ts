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

it('leaves out oracles, bridges and mappings that are not deployed, and keeps the rest', async () => {
  const { vendor, data } = await start();
  const nativeCurrency = { name: 'Ether', symbol: 'ETH', decimals: 18 };
  const contracts = { good: addressAt(1), blank: '', planned: NOT_DEPLOYED };
  const oracles = Object.entries(contracts).map(([name, address]) => ({ name, address }));
  const replies = {
    networks: { networks: [{ chainIdDecimal: 138, chainName: 'Meta', nativeCurrency, oracles }] },
    routes: { routes: { weth9: contracts }, chain138Bridges: contracts },
    'token-mapping': { addressMapFromTo: { [WETH]: addressAt(2), [addressAt(3)]: NOT_DEPLOYED } },
  };
  for (const [path, body] of Object.entries(replies)) vendor.fail({ body }, { path });
  expect(
    await data(`{
      walletNetworks { chainId oracles { name } }
      bridge { routes { destinations { destination address } homeBridges { asset } } }
      tokenMapping(from: 138, to: 1) { pairs { to { address } } }
    }`),
  ).toEqual({
    walletNetworks: [{ chainId: '0x8a', oracles: [{ name: 'good' }] }],
    bridge: {
      routes: { destinations: [{ destination: 'good', address: addressAt(1) }], homeBridges: [{ asset: 'good' }] },
    },
    tokenMapping: { pairs: [{ to: { address: addressAt(2) } }] },
  });
});

it('fails a plain list that lost a row, and a lookup that the row may have answered, but no other lookup', async () => {
  const { vendor, query, cUSDT } = await start();
  const nativeCurrency = { name: 'Ether', symbol: 'ETH', decimals: 18 };
  const replies = {
    networks: { networks: [{ chainIdDecimal: 651940 }, { chainIdDecimal: 138, chainName: 'Meta', nativeCurrency }] },
    config: {
      chainId: 138,
      oracles: [
        { name: 'good', address: addressAt(1) },
        { name: 'odd', address: '0x12' },
      ],
    },
    routes: { routes: { weth9: { good: addressAt(1), odd: '0x12' } }, chain138Bridges: {} },
    'token-mapping': { addressMapFromTo: { [WETH]: addressAt(2), [cUSDT]: '0x12' } },
  };
  for (const [path, body] of Object.entries(replies)) vendor.fail({ body }, { path });
  const { data, errors } = await query(`{
    walletNetworks { chainId }
    bridge { routes { destinations { address } } }
    tokenMapping(from: 138, to: 1) { pairs { to { address } } }
    good: token(chain: 138, address: "${WETH}") { counterpart(chain: 1) { address } }
    odd: token(chain: 138, address: "${cUSDT}") { counterpart(chain: 1) { address } chain { oracles { name } } }
  }`);
  expect(data.good.counterpart).toEqual({ address: addressAt(2) });
  expect(new Set(errors.map(({ extensions }) => extensions.code))).toEqual(new Set(['UPSTREAM_BAD_RESPONSE']));
  expect(errors.map(({ path }) => path.join('.')).sort()).toEqual([
    'bridge.routes',
    'odd.chain.oracles',
    'odd.counterpart',
    'tokenMapping',
    'walletNetworks',
  ]);
});

it.each([
  [{ chainIdDecimal: 138 }, true],
  [{ chainIdDecimal: 'n/a' }, false],
])('never takes a chain whose network is the unreadable row %o for one without oracles', async (row, isServed) => {
  const { vendor, query } = await start();
  const other = { chainIdDecimal: 1, chainName: 'One', nativeCurrency: { name: 'Ether', symbol: 'ETH', decimals: 18 } };
  vendor.fail({ body: { networks: [row, other] } }, { path: 'networks' });
  const { data, errors } = await query(`{ token(chain: 138, address: "${WETH}") { chain { oracles { name } } } }`);
  expect(data.token.chain.oracles !== null).toBe(isServed);
  expect(errors?.[0].extensions.code).toBe(isServed ? undefined : 'UPSTREAM_BAD_RESPONSE');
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
