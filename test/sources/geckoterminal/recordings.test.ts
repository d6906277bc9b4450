import { Decimal } from 'decimal.js';
import { parse } from 'lossless-json';
import { expect, it } from 'vitest';
import { CHAINS } from '../../../src/domain/chains.ts';
import { GRIDS } from '../../../src/domain/grid.ts';
import { describeWithRecordings, recordedJson, recording } from '../../support/requirements.ts';
import { testCall } from '../../support/runtime.ts';
import { at, plain, replaying, USDC, WETH, WETH_USDC } from './replay.ts';

const replay = (path, options?) => replaying('GECKOTERMINAL', recording(path), options);
const list = async (path, query = {}) =>
  (await replay(path)).pools.page({ order: 'TRENDING', ...query }, null, 20, testCall());

/** A by-address recording in the multi route's shape. */
async function lookUp(lookups, path, chain) {
  const body = recordedJson(path);
  const data = [body.data].flat();
  const adapter = await replaying('GECKOTERMINAL', JSON.stringify({ ...body, data }));
  return (await adapter[lookups][0].load([at(chain, data[0].attributes.address)], testCall())).value[0];
}

describeWithRecordings('GeckoTerminal recordings', () => {
  it.each([
    'geckoterminal/new-pools-eth-tiny-prices.json',
    'geckoterminal/new-pools-all-networks.json',
    'geckoterminal/new-pools-solana-nan.json',
    'geckoterminal/token-pools-eth.json',
    'geckoterminal/dex-pools-eth-2023.json',
    'coingecko/top-pools.json',
    'coingecko/trending-pools.json',
    'coingecko/search-pools.json',
    'coingecko/pools-multi.json',
  ])('reads every pool of %s with its tokens on the right sides', async (path) => {
    const { value, warnings } = await list(path);
    const { data } = recordedJson(path);
    const known = (text) => (text === null || text === 'NaN' ? undefined : plain(text));
    expect(warnings).toEqual([]);
    expect(value.rows).toHaveLength(data.length);
    for (const [i, { id, attributes, relationships }] of data.entries()) {
      const pool = value.rows[i];
      const network = pool.chain.spellings.geckoNetwork;
      expect(`${network}_${pool.address}`).toBe(id);
      expect(`${network}_${pool[`token${pool.baseSide}`].address}`).toBe(relationships.base_token.data.id);
      expect(pool.chain.evmChainId ? pool.token0.address < pool.token1.address : pool.baseSide === 0).toBe(true);
      expect(pool.tvlUsd).toBe(known(attributes.reserve_in_usd));
      expect(pool.statsDay1.volumeUsd).toBe(known(attributes.volume_usd.h24));
      expect(pool[`priceUsd${pool.baseSide}`] ?? '0').toBe(known(attributes.base_token_price_usd) ?? '0');
      expect(pool.createdAtMs).toBe(attributes.pool_created_at ? Date.parse(attributes.pool_created_at) : undefined);
    }
  });

  it('keeps every digit of a price of 2.2e-21, and takes no ratio that was rounded to zero for a price', async () => {
    const path = 'geckoterminal/new-pools-eth-tiny-prices.json';
    const { attributes } = recordedJson(path).data.find((row) => Number(row.attributes.base_token_price_usd) < 1e-20);
    const pool = (await list(path)).value.rows.find(({ address }) => address === attributes.address);
    expect(pool[`priceUsd${pool.baseSide}`]).toBe(attributes.base_token_price_usd);
    expect(Number(attributes.base_token_price_quote_token)).toBe(0);
    expect(Number(pool.price) * Number(attributes.quote_token_price_base_token)).toBeCloseTo(1, 12);
  });

  it('works a ratio that was rounded to a digit or two out from its inverse', async () => {
    const path = 'geckoterminal/new-pools-eth-tiny-prices.json';
    const { rows } = (await list(path)).value;
    const rounded = recordedJson(path).data.filter((row) =>
      /^0\.0{5,7}[1-9]\d?$/.test(row.attributes.base_token_price_quote_token),
    );
    expect(rounded.length).toBeGreaterThan(2);
    for (const { attributes } of rounded) {
      const pool = rows.find(({ address }) => address === attributes.address);
      const quoteInBase = pool.baseSide === 0 ? 1 / pool.price : Number(pool.price);
      expect(quoteInBase / attributes.quote_token_price_base_token).toBeCloseTo(1, 12);
    }
  });

  it('tells the pools of three tokens by their names', async () => {
    const { rows } = (await list('geckoterminal/token-pools-eth.json')).value;
    const extraOf = (name) => rows.find((pool) => pool.name === name).extraTokens;
    expect(extraOf('USDT / WBTC / WETH')).toEqual([null]);
    expect(rows.filter(({ extraTokens }) => extraTokens)).toHaveLength(5);
  });

  it("reads a token's scores, holder bands and developer", async () => {
    const path = 'coingecko/token-info.json';
    const adapter = await replaying('GECKOTERMINAL', JSON.stringify(recordedJson(path)));
    const { address, developer_address } = recordedJson(path).data.attributes;
    expect((await adapter.tokenProfile.load(at('solana', address), testCall())).value).toMatchObject({
      trustScores: { pool: '87.5', transactions: '66.667' },
      holderBands: [
        { fromRank: 1, toRank: 10, share: '0.737977' },
        { fromRank: 11, toRank: 20, share: '0.087309' },
        { fromRank: 21, toRank: 40, share: '0.056147' },
        { fromRank: 41, share: '0.118567' },
      ],
      holdersUpdatedAtMs: Date.UTC(2026, 4, 27, 17, 41, 13),
      developerAddress: developer_address,
      developerShare: '0',
    });
  });

  it("does not pass a token's price change off as that of a pool where it is the quote", async () => {
    const query = { chain: at('eth', WETH).chain, order: undefined, sideA: { tokens: [at('eth', WETH)], baskets: [] } };
    const { rows } = (await list('geckoterminal/token-pools-eth.json', query)).value;
    expect(rows.find(({ name }) => name.startsWith('WBTC / WETH')).activity).toBeUndefined();
    expect(rows.find(({ name }) => name.startsWith('WETH /')).activity).not.toHaveLength(0);
  });

  it("reads a token's price change as a fraction", async () => {
    const { tokenLookups } = await replay('coingecko/token-price.json');
    expect((await tokenLookups[1].load([at('eth', WETH), at('eth', USDC)], testCall())).value).toEqual([
      { ...at('eth', WETH), priceUsd: '2084.57379936447', priceChange24h: '-0.018867250098940773' },
    ]);
  });

  it('reads a pool whose base token is token1', async () => {
    const pool = await lookUp('poolLookups', 'coingecko/pool.json', 'eth');
    expect(pool).toMatchObject({
      protocol: { slug: 'uniswap-v3', name: 'Uniswap V3' },
      token0: { address: USDC, symbol: 'USDC', decimals: 6 },
      token1: { address: WETH, symbol: 'WETH', decimals: 18 },
      baseSide: 1,
      price: '0.0004801128068',
      feeRate: '0.0005',
      balance0: { amount: '54351838.715647' },
      balance1: { amount: '21389.8183230254' },
    });
    expect(pool.activity.at(-1)).toMatchObject({
      windowMinutes: 1440,
      priceChange: '-0.01403',
      buys: 2443,
      sellVolumeUsd: '65481731.8406077',
    });
  });

  it('keeps the case of a Solana pool, and leaves its null fee unknown', async () => {
    const { address } = recordedJson('geckoterminal/pool-solana.json').data.attributes;
    expect(await lookUp('poolLookups', 'geckoterminal/pool-solana.json', 'solana')).toMatchObject({
      address,
      baseSide: 0,
      feeRate: undefined,
    });
  });

  it.each([
    ['coingecko/token.json', 'eth'],
    ['coingecko/tokens-multi-solana.json', 'solana'],
    ['geckoterminal/token-solana.json', 'solana'],
  ])('reads %s with its supply in whole tokens', async (path, chain) => {
    const { address, symbol, decimals, price_usd, total_supply } = [recordedJson(path).data].flat()[0].attributes;
    const totalSupply = new Decimal(`${total_supply}e-${decimals}`).toFixed();
    expect(await lookUp('tokenLookups', path, chain)).toMatchObject({
      address,
      symbol,
      decimals,
      priceUsd: plain(price_usd),
      totalSupply,
    });
  });

  it.each([
    ['coingecko/trades-eth.json', 'eth'],
    ['geckoterminal/trades-solana.json', 'solana'],
    ['geckoterminal/trades-solana-usdc-quote.json', 'solana'],
  ])("reads every trade of %s from the trader's side, newest first", async (path, chain) => {
    const { rows } = (await (await replay(path)).poolSwaps.page(at(chain, 'pool'), null, 50, testCall())).value;
    const { data } = recordedJson(path);
    expect(rows).toHaveLength(data.length);
    expect(rows.map(({ timeMs }) => timeMs)).toEqual(
      data.map(({ attributes }) => Date.parse(attributes.block_timestamp)),
    );
    for (const { id, attributes: trade } of data) {
      expect(rows.find((row) => id.includes(`_${row.transactionHash}_${row.ordinal}_`))).toMatchObject({
        initiator: trade.tx_from_address,
        tokenIn: { address: trade.from_token_address },
        tokenOut: { address: trade.to_token_address },
        amountIn: plain(trade.from_token_amount),
        amountOut: plain(trade.to_token_amount),
        valueUsd: plain(trade.volume_in_usd),
      });
    }
  });

  it.each([
    ['geckoterminal/ohlcv-eth-15m-2023.json', 'MINUTE_15'],
    ['geckoterminal/ohlcv-solana-15m-exponent.json', 'MINUTE_15'],
    ['geckoterminal/ohlcv-solana-1h.json', 'HOUR_1'],
    ['geckoterminal/ohlcv-solana-1h-gaps.json', 'HOUR_1'],
    ['geckoterminal/ohlcv-solana-1d.json', 'DAY_1'],
    ['coingecko/ohlcv-eth-1d.json', 'DAY_1'],
  ])('reads every candle of %s digit for digit', async (path, interval) => {
    const rows = parse(recording(path), null, (digits) => new Decimal(digits).toFixed()).data.attributes.ohlcv_list;
    const times = rows.map(([seconds]) => seconds * 1000);
    const range = { fromMs: Math.min(...times), toMs: Math.max(...times) + GRIDS[interval].lengthMs };
    const series = (await replay(path, { now: range.toMs })).poolCandles(at('eth', WETH_USDC), 'base');
    expect((await series.fetch(interval, range, testCall())).value).toEqual({
      oddRows: [],
      bars: rows.map(([seconds, open, high, low, close, quoteVolume]) => ({
        openTimeMs: seconds * 1000,
        open,
        high,
        low,
        close,
        quoteVolume,
        volume: null,
        trades: null,
      })),
    });
  });

  it.each([
    ['geckoterminal/error-400-aggregate.json', 400, 'UPSTREAM_BAD_RESPONSE'],
    ['geckoterminal/error-400-limit.json', 400, 'UPSTREAM_BAD_RESPONSE'],
    ['geckoterminal/error-400-timeframe.json', 400, 'UPSTREAM_BAD_RESPONSE'],
    ['geckoterminal/error-404.json', 404, 'UNKNOWN_MARKET'],
    ['coingecko/error-429.json', 429, 'UPSTREAM_RATE_LIMITED'],
    ['coingecko/error-429.json', 200, 'UPSTREAM_RATE_LIMITED'],
  ])('turns %s under %i into %s', async (path, status, code) => {
    const series = (await replay(path, { status })).poolCandles(at('eth', WETH_USDC), 'base');
    await expect(series.fetch('DAY_1', { fromMs: 0, toMs: 86_400_000 }, testCall())).rejects.toMatchObject({ code });
  });

  it("reads a token's profile, where 'unknown' is no verdict", async () => {
    const { value } = await (await replay('coingecko/token-info.json')).tokenProfile.load(
      at('solana', 'token'),
      testCall(),
    );
    expect(value).toMatchObject({
      websites: ['https://pippin.love', 'https://www.yohei.me'],
      twitterHandle: 'pippinlovesyou',
      trustScore: '86.54440366972477',
      holderCount: 47911,
      top10Share: '0.737977',
      mintable: false,
      honeypot: undefined,
    });
  });

  it("agrees with the vendor's lists on each network's platform and chain id", () => {
    const networks = recordedJson('geckoterminal/networks-2023.json').data;
    const pairs = CHAINS.flatMap(({ spellings }) => {
      const network = networks.find(({ id }) => id === spellings.geckoNetwork);
      const platform = network?.attributes.coingecko_asset_platform_id;
      return platform ? [[spellings.coingeckoPlatform, platform]] : [];
    });
    expect(pairs.length).toBeGreaterThan(10);
    for (const [ours, theirs] of pairs) expect(ours).toBe(theirs);
    const solana = recordedJson('coingecko/asset-platforms.json').find(({ id }) => id === 'solana');
    expect(at('solana', '').chain.evmChainId).toBe(solana.chain_identifier);
  });
});
