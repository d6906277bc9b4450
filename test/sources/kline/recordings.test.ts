import { expect, it } from 'vitest';
import { describeWithRecordings, recordedJson, recording } from '../../support/requirements.ts';
import { testCall } from '../../support/runtime.ts';
import { at, plain, replaying, USDC, WETH, WETH_USDC } from '../geckoterminal/replay.ts';

const proxying = (path) =>
  replaying('KLINE', `{"code":0,"message":"ok","data":${recording(path)}}`, { path: '/market/' });

describeWithRecordings("CoinGecko's samples in K-Line's envelope", () => {
  it('reads a pool', async () => {
    const { value } = await (await proxying('coingecko/pool.json')).poolLookups[0].load(
      [at('eth', WETH_USDC)],
      testCall(),
    );
    expect(value).toMatchObject([
      {
        token0: { address: USDC, decimals: 6 },
        feeRate: '0.0005',
        tvlUsd: '99194225.032',
        priceUsd1: '2087.83402802406',
      },
    ]);
  });

  it('refuses another pool than the one that it asked for', async () => {
    const [lookup] = (await proxying('coingecko/pool.json')).poolLookups;
    await expect(lookup.load([at('eth', WETH)], testCall())).rejects.toMatchObject({ code: 'UPSTREAM_BAD_RESPONSE' });
  });

  it.each(['base', 'solana'])('reads holders on %s, and leaves a null profit unknown', async (chain) => {
    const path = `coingecko/top-holders-${chain}.json`;
    const { holders, last_updated_at } = recordedJson(path).data.attributes;
    const { value } = await (await proxying(path)).topHolders.load(at(chain, 'token'), testCall());
    expect(value.updatedAtMs).toBe(Date.parse(last_updated_at));
    expect(value.holders).toMatchObject(
      holders.map((row) => ({
        rank: row.rank,
        account: { address: row.address },
        amount: plain(row.amount),
        valueUsd: plain(row.value),
        realizedPnlUsd: undefined,
      })),
    );
    expect(Number(value.holders[0].share)).toBeCloseTo(holders[0].percentage / 100, 12);
  });

  it.each([
    ['coingecko/coin-by-contract-weth.json', WETH, 18],
    ['coingecko/coin-by-contract-usdc-full.json', USDC, 6],
  ])('reads %s, and takes from it only what holds for the one token', async (path, address, decimals) => {
    const adapter = await proxying(path);
    const { id, symbol, market_data: market } = recordedJson(path);
    const coin = (await adapter.coin.load(at('eth', address), testCall())).value;
    expect(coin).toMatchObject({
      coingeckoId: id,
      symbol,
      priceUsd: String(market.current_price.usd),
      marketCapUsd: String(market.market_cap.usd),
      allTimeHighAtMs: Date.parse(market.ath_date.usd),
      totalSupply: String(market.total_supply),
    });
    expect(Number(coin.priceChange24h)).toBeCloseTo(market.price_change_percentage_24h / 100, 12);
    expect(coin.websites).not.toContain('');
    const { value } = await adapter.tokenLookups[0].load([at('eth', address)], testCall());
    expect(value).toEqual([{ ...at('eth', address), decimals, coingeckoId: id, logoUrl: coin.logoUrl }]);
  });

  it('has no coin where CoinGecko found none', async () => {
    const adapter = await proxying('coingecko/error-404-coin.json');
    expect((await adapter.coin.load(at('eth', WETH), testCall())).value).toBeNull();
  });
});
