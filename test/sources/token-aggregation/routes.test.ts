import { describe, expect, it } from 'vitest';
import { addressAt, quote, start, WETH } from './setup.ts';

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
    const all = Array.from({ length: 120 }, (_, i) => ({ address: addressAt(i + 1) }));
    vendor.override(({ query }) => ({ body: { tokens: all.slice(Number(query.get('offset'))).slice(0, 50) } }));
    expect((await data('{ tokens(chain: 138, first: 200) { nodes { address } } }')).tokens.nodes).toEqual(all);
  });

  it('keeps a price that is stale, too old or a peg out of `priceUsd`', async () => {
    const { vendor, data } = await start();
    const [recently, longAgo] = ['2026-04-26T03:50:00Z', '2026-04-26T03:40:00Z'];
    const cases = [
      [{ pricing: { priceUsd: 5, stale: false, asOf: recently } }, '5', false],
      [{ pricing: { priceUsd: 5, stale: true, asOf: recently } }, null, true],
      [{ pricing: { priceUsd: 5, stale: false, asOf: longAgo, maxAgeSeconds: 900 } }, null, true],
      [{ pricing: { priceUsd: 5, stale: false, asOf: longAgo, maxAgeSeconds: 3600 } }, '5', false],
      [{ pricing: { priceUsd: 5, stale: false, sourceLayer: 'canonical_fallback' } }, null, false],
      [{ market: { priceUsd: 5, lastUpdated: longAgo } }, null, true],
      [{ market: { priceUsd: 5 } }, '5', null],
    ];
    for (const [index, [fields, priceUsd, priceStale]] of cases.entries()) {
      const address = addressAt(index + 1);
      vendor.fail({ body: { token: { address, ...fields } } }, { path: `/tokens/${address}` });
      const { token } = await data(
        `{ token(chain: 138, address: "${address}") { priceUsd marketData { priceUsd priceStale } } }`,
      );
      expect(token, JSON.stringify(fields)).toEqual({ priceUsd, marketData: { priceUsd: '5', priceStale } });
    }
  });

  it('takes decimals from the token list for tokens that came without, also when the oracles cannot be read', async () => {
    const { data, vendor, tokens, cUSDT } = await start({ 'token-aggregation.pool-tokens': 'objects' });
    vendor.fail('html', { path: 'config' });
    const { listed } = await data('{ listed: tokens(chain: 138) { nodes { decimals } } }');
    expect(listed.nodes).toEqual(tokens.map(({ decimals }) => ({ decimals })));
    const { pools } = await data(`{ pools(chain: 138, token: "${cUSDT}") { nodes { token0 { decimals } } } }`);
    expect(pools.nodes.map(({ token0 }) => token0.decimals)).not.toContain(null);
    const { curated } = await data('{ curated: tokens(chain: 138, curated: true) { warnings { code } } }');
    expect(curated.warnings).toEqual([{ code: 'INEXACT' }]);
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
