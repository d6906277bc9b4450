import { describe, expect, it } from 'vitest';
import { frozenClock } from '../support/clocks.ts';
import { startTestGateway } from '../support/gateway.ts';
import { describeWithRecordings, recording } from '../support/requirements.ts';

const WETH = '0xc02aaa39b223fe8d0a0e5c4f27ead9083c756cc2';
const NOW = '2026-04-26T04:00:30Z';

async function start(readings = {}) {
  const gateway = await startTestGateway({ sources: ['TOKEN_AGGREGATION'], clock: frozenClock(NOW), readings });
  const vendor = gateway.vendor('TOKEN_AGGREGATION');
  const tokens = gateway.world.tokens.filter(({ chain }) => chain.evmChainId === 138);
  return {
    ...gateway,
    vendor,
    tokens,
    cUSDT: tokens.find(({ symbol }) => symbol === 'cUSDT').address,
    weth: async (fields: string) =>
      (await gateway.data(`{ token(chain: 138, address: "${WETH}") { ${fields} } }`)).token,
    // The vendor shortened the addresses in its examples.
    replay: (path, file, status = 200) =>
      vendor.fail({ status, text: recording(`token-aggregation/${file}`).replaceAll('0x...', WETH) }, { path }),
  };
}

const quote = (tokenOut: string) =>
  `{ swapQuote(chain: 138, tokenIn: "${WETH}", tokenOut: "${tokenOut}", amountInRaw: "1000000000000000") { amountOutRaw problem pool { address } } }`;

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
    const { replay, vendor, data } = await start();
    replay('/tokens', 'tokens-138.vendor.json');
    const { tokens } = await data('{ tokens(chain: 138) { nodes { symbol name priceUsd liquidityUsd } } }');
    expect(tokens.nodes).toEqual([
      { symbol: 'USDT', name: 'Tether USD (Chain 138)', priceUsd: '1', liquidityUsd: '12104786.72586392' },
    ]);

    const [token] = JSON.parse(recording('token-aggregation/tokens-138.vendor.json').replaceAll('0x...', WETH)).tokens;
    vendor.fail({ body: { token } }, { path: `/tokens/${WETH}` });
    const query = `{ token(chain: 138, address: "${WETH}") { marketData { priceAt priceStale priceOrigin volume7d holderCount } } }`;
    expect((await data(query)).token.marketData).toEqual({
      priceAt: '2026-04-26T03:31:01.926Z',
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

describe('Token Aggregation', () => {
  it('lists, searches and prices tokens', async () => {
    const { data, weth, tokens, world } = await start();
    const list = async (args) =>
      (await data(`{ tokens(chain: 138${args}) { nodes { symbol } } }`)).tokens.nodes.map(({ symbol }) => symbol);
    expect(await list('')).toEqual(tokens.map(({ symbol }) => symbol));
    expect(await list(', search: "compliant"')).toEqual(['cUSDT', 'cUSDC']);
    expect(
      await weth(
        'symbol decimals priceUsd trendingRank listing { type } pricingContext marketData { hasDodoPool } chain { sources }',
      ),
    ).toEqual({
      symbol: 'WETH',
      decimals: 18,
      priceUsd: world.price({ base: 'ETH', quote: 'USD' }),
      trendingRank: 3,
      listing: { type: 'base' },
      pricingContext: { current: expect.objectContaining({ stale: false }) },
      marketData: { hasDodoPool: true },
      chain: { sources: ['TOKEN_AGGREGATION'] },
    });
  });

  it('pages through more tokens than one answer holds', async () => {
    const { data, vendor } = await start();
    const all = Array.from({ length: 120 }, (_, i) => ({ address: `0x${String(i + 1).padStart(40, '0')}` }));
    vendor.override(({ query }) => ({ body: { tokens: all.slice(Number(query.get('offset'))).slice(0, 50) } }));
    expect((await data('{ tokens(chain: 138, first: 200) { nodes { address } } }')).tokens.nodes).toEqual(all);
  });

  it('keeps a stale price out of `priceUsd`', async () => {
    const { vendor, weth } = await start();
    vendor.fail(
      { body: { token: { address: WETH, pricing: { priceUsd: 5, stale: true } } } },
      { path: `/tokens/${WETH}` },
    );
    expect(await weth('priceUsd marketData { priceUsd priceStale }')).toEqual({
      priceUsd: null,
      marketData: { priceUsd: '5', priceStale: true },
    });
  });

  it.each(['addresses', 'objects'])('reads pools whose tokens are %s, and guesses no fee', async (form) => {
    const { data, world, cUSDT } = await start({ 'token-aggregation.pool-tokens': form });
    const fields = 'address tvlUsd feeRate token0 { address } token1 { address }';
    const expected = world.pools
      .filter(({ quote }) => quote.address === cUSDT)
      .map((pool) => ({
        address: pool.address,
        tvlUsd: world.poolState(pool).tvlUsd,
        feeRate: null,
        token0: { address: pool.token0.address },
        token1: { address: pool.token1.address },
      }))
      .sort((a, b) => Number(b.tvlUsd) - Number(a.tvlUsd));
    expect((await data(`{ pools(chain: 138, token: "${cUSDT}") { nodes { ${fields} } } }`)).pools.nodes).toEqual(
      expected,
    );
    expect((await data(`{ pool(chain: 138, address: "${expected[1].address}") { ${fields} } }`)).pool).toEqual(
      expected[1],
    );
    const paired = await data(
      `{ token(chain: 138, address: "${cUSDT}") { pools(pairedWith: ["${WETH}"]) { nodes { ${fields} } } } }`,
    );
    expect(paired.token.pools.nodes).toEqual([expected[0]]);
  });

  it('gives a past price only where there is history', async () => {
    const { weth, world } = await start();
    expect(
      await weth(
        'recent: priceAt(time: "2026-04-25") { priceUsd basis } old: priceAt(time: "2026-01-01") { priceUsd }',
      ),
    ).toEqual({
      recent: { priceUsd: world.price({ base: 'ETH', quote: 'USD' }, Date.parse('2026-04-25')), basis: 'CANDLE' },
      old: null,
    });
  });

  it('quotes near the price, afresh each time', async () => {
    const { data, world, vendor, cUSDT } = await start();
    await data(quote(cUSDT));
    const { amountOutRaw } = (await data(quote(cUSDT))).swapQuote;
    expect(Number(amountOutRaw) / 1e3 / Number(world.price({ base: 'ETH', quote: 'USD' }))).toBeCloseTo(0.997, 2);
    expect(vendor.requests.filter(({ path }) => path.endsWith('quote'))).toHaveLength(2);
  });

  it('withholds a candle volume that is not in whole tokens', async () => {
    const { vendor, weth } = await start();
    const row = {
      timestamp: '2026-04-26T01:00:00Z',
      open: 2,
      high: 2,
      low: 2,
      close: 2,
      volume: '1500000000000000000',
      volumeUsd: 3,
    };
    vendor.fail({ body: { data: [row] } }, { path: 'ohlcv' });
    const { candles } = await weth('candles(interval: HOUR_1, from: "2026-04-26") { nodes { volume quoteVolume } }');
    expect(candles.nodes).toEqual([{ volume: null, quoteVolume: '3' }]);
  });

  it('tells an unknown token from a base URL without its prefix', async () => {
    const query = `{ token(chain: 138, address: "0x${'9'.repeat(40)}") { priceUsd } }`;
    expect(await (await start()).data(query)).toEqual({ token: null });
    const { vendor, error } = await start();
    vendor.fail({ status: 404, body: { message: 'No such route' } });
    expect((await error(query)).code).toMatch(/^UPSTREAM_/);
  });

  it('reports on the bridge and on itself', async () => {
    const { bridge, tokenIndexerHealth } = await (await start()).data(`{
      tokenIndexerHealth { healthy services }
      bridge {
        routes { destinations { asset destination } homeBridges { asset } }
        status { ok pairs { canonicalSymbol runtimeReady } }
        metrics { summary }
        preflight { ok readyPairs { key } blockedPairs { key runtimeMissingRequirements } }
        wrappedTokens mappedChains activeTransport
      }
    }`);
    expect(tokenIndexerHealth).toEqual({ healthy: true, services: { database: 'up' } });
    expect(bridge).toMatchObject({
      routes: {
        destinations: [{ asset: 'weth9', destination: 'Ethereum Mainnet' }, { asset: 'weth10' }],
        homeBridges: { length: 2 },
      },
      status: { ok: true, pairs: [{ canonicalSymbol: 'cUSDT', runtimeReady: true }, { runtimeReady: false }] },
      metrics: { summary: { transportPairs: 2 } },
      preflight: {
        ok: false,
        readyPairs: [{ key: '138-1-cUSDT' }],
        blockedPairs: [{ runtimeMissingRequirements: ['bridge address'] }],
      },
      wrappedTokens: { chains: [{ chainId: 1 }] },
      mappedChains: { pairs: [{ toChainId: 651940 }] },
      activeTransport: { counts: { runtimeReadyTransportPairs: 1 } },
    });
  });

  it.each([
    ['present', { pairs: { length: 2 } }, { counterpart: { symbol: 'AUSDT' }, transport: { runtimeReady: true } }],
    ['absent', null, { counterpart: null, transport: null }],
  ])('maps tokens across chains where the routes are %s', async (mapping, tokenMapping, token) => {
    const { data, cUSDT } = await start({ 'token-aggregation.mapping': mapping });
    const answer = await data(`{
      tokenMapping(from: 138, to: 651940) { pairs { from { address } } }
      token(chain: 138, address: "${cUSDT}") { counterpart(chain: 651940) { symbol } transport(chain: 651940) { runtimeReady } }
    }`);
    expect(answer).toMatchObject({ tokenMapping, token });
  });
});
