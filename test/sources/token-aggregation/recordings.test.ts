import { expect, it } from 'vitest';
import { describeWithRecordings, recording } from '../../support/requirements.ts';
import { quote, start, WETH } from './setup.ts';

describeWithRecordings('Token Aggregation on its samples', () => {
  it('reads wallet parameters and oracles', async () => {
    const { replay, data } = await start();
    replay('networks', 'networks.vendor.json');
    replay('config', 'config-138.vendor.json');
    const oracles = [{ name: 'ETH/USD', address: '0x3304b747e565a97ec8ac220b0b6a1f6ffdb837e6', decimals: 8 }];
    const fields = 'oracles { name address decimals }';
    const query = `{ walletNetworks { chainId chainName rpcUrls blockExplorerUrls nativeCurrency { symbol decimals } ${fields} chain { ${fields} } } }`;
    expect((await data(query)).walletNetworks).toEqual([
      {
        chainId: '0x8a',
        chainName: 'DeFi Oracle Meta Mainnet',
        rpcUrls: [],
        blockExplorerUrls: ['https://explorer.d-bis.org'],
        nativeCurrency: { symbol: 'ETH', decimals: 18 },
        oracles,
        chain: { oracles },
      },
    ]);
  });

  it('reads a token with its market data, where a count of 0 is unknown', async () => {
    const { replay, vendor, data } = await start({}, '2026-04-26T03:35Z');
    replay('/tokens', 'tokens-138.vendor.json');
    const { tokens } = await data('{ tokens(chain: 138) { nodes { symbol name priceUsd liquidityUsd } } }');
    expect(tokens.nodes).toEqual([
      { symbol: 'USDT', name: 'Tether USD (Chain 138)', priceUsd: '1', liquidityUsd: '12104786.72586392' },
    ]);

    const [token] = JSON.parse(recording('token-aggregation/tokens-138.vendor.json').replaceAll('0x...', WETH)).tokens;
    vendor.fail({ body: { token } }, { path: `/tokens/${WETH}` });
    const query = `{ token(chain: 138, address: "${WETH}") { marketData { pricedAt priceStale priceOrigin volume7d holderCount } } }`;
    expect((await data(query)).token.marketData).toEqual({
      pricedAt: '2026-04-26T03:31:01.926Z',
      priceStale: false,
      priceOrigin: 'indexer_market',
      volume7d: '0',
      holderCount: null,
    });
  });

  it('keeps the price feed, and the tokens of the other chain, off the curated list', async () => {
    const { replay, data } = await start();
    replay('token-list', 'known-tokens.json');
    replay('config', 'config-138.vendor.json');
    const { nodes } = (await data('{ tokens(chain: 138, curated: true) { nodes { address symbol decimals } } }'))
      .tokens;
    expect(nodes).toHaveLength(17);
    expect(nodes).toContainEqual({
      address: '0x93e66202a11b1772e55407b32b44e5cd8eda7f22',
      symbol: 'cUSDT',
      decimals: 6,
    });
    expect(nodes.map(({ symbol }) => symbol)).not.toContain('ETH-USD');
  });

  it('does not pass the current price off as a past one', async () => {
    const { replay, weth } = await start();
    replay('price-at', 'price-at.vendor.json');
    expect(await weth('priceAt(time: "2026-04-26T01:33:02Z") { priceUsd }')).toEqual({ priceAt: null });
  });

  it('reads candles with their gap', async () => {
    const { replay, weth } = await start();
    replay('ohlcv', 'ohlcv.assembled.json');
    const { candles } = await weth(
      'candles(interval: HOUR_1, from: "2026-04-26") { nodes { openTime open high low close volume quoteVolume } }',
    );
    expect(candles.nodes.map(Object.values)).toEqual([
      ['2026-04-26T01:00:00.000Z', '2488.5', '2493', '2486.25', '2490', '1.5', '3735'],
      ['2026-04-26T03:00:00.000Z', '2490', '2491', '2489', '2490.5', '0.2', '498.1'],
    ]);
  });

  it.each([
    ['quote.assembled.json', 200, { amountOutRaw: '996006', problem: null, pool: { address: `0x${'1'.repeat(40)}` } }],
    [
      'quote-no-pool.assembled.json',
      200,
      { amountOutRaw: null, problem: 'placeholder text, real wording unknown', pool: null },
    ],
    [
      'quote-no-pool.assembled.json',
      404,
      { amountOutRaw: null, problem: 'placeholder text, real wording unknown', pool: null },
    ],
  ])('reads %s under status %i', async (file, status, expected) => {
    const { replay, data, cUSDT } = await start();
    replay('quote', file, status);
    expect((await data(quote(cUSDT))).swapQuote).toEqual(expected);
  });
});
