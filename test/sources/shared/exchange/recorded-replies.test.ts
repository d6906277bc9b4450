import { expect, it } from 'vitest';
import { describeWithRecordings, recordedJson, recording } from '../../../support/requirements.ts';
import { testCall } from '../../../support/runtime.ts';
import { openSource } from '../../../support/sandbox.ts';
import { digits } from './replay.ts';
import { listMarkets, seriesOf } from './watching.ts';

const sourceOf = (file: string) => file.split('/')[0].toUpperCase();

/** The adapter's bars, oldest first, when the exchange answers with this reply. */
async function barsFrom(file: string, reply = { text: recording(file) }) {
  const source = await openSource(sourceOf(file));
  const series = await seriesOf(source);
  source.vendor.fail(reply);
  const { value } = await series.fetch('HOUR_1', { fromMs: 0, toMs: 3_600_000 }, testCall());
  return value.bars.toSorted((a, b) => a.openTimeMs - b.openTimeMs);
}

describeWithRecordings('recorded candles', () => {
  it.each([
    ['binance/klines-1h-4rows', 1000],
    ['bybit/kline-60', 1000],
    ['kucoin/candles-1hour', 1],
    ['okx/candles-1H', 1000],
  ])('%s gives what another client read from it', async (name, unitMs) => {
    const expected = recordedJson(`${name}.parsed.json`).map(([time, ...values]) => [
      time * unitMs,
      ...values.map(digits),
    ]);
    const bars = await barsFrom(`${name}.json`);
    expect(bars.map((bar) => [bar.openTimeMs, bar.open, bar.high, bar.low, bar.close, bar.volume])).toEqual(expected);
  });

  it.each([
    ['binance/klines-1h-4rows.json', { quoteVolume: '104737787.3657063', trades: 162086 }],
    ['bybit/kline-60.json', { quoteVolume: '26322162.21650143', trades: null }],
    ['bybit/kline-1-unaligned-start.json', { openTimeMs: 1683472800000, open: '28961.74', close: '28959.94' }],
    ['kucoin/candles-1hour.json', { quoteVolume: '4391287.808186813', trades: null }],
    [
      'kucoin/candles-1week-thursday.json',
      { openTimeMs: 1641427200000, close: '43916.9', high: '44330.1', low: '39651' },
    ],
    ['okx/candles-1H.json', { quoteVolume: '40743115.773175484', trades: null, closed: true }],
  ])('%s begins with %o', async (file, oldest) => {
    expect((await barsFrom(file))[0]).toMatchObject(oldest);
  });

  it('every recorded Binance page keeps its rows and digits', async () => {
    for (const { file, rows, firstOpen, lastOpen } of recordedJson('binance/klines-requests.json')) {
      const bars = await barsFrom(`binance/${file}`);
      expect([bars.length, bars[0].openTimeMs, bars.at(-1).openTimeMs]).toEqual([rows, firstOpen, lastOpen]);
      expect(
        bars.map((bar) => [bar.open, bar.high, bar.low, bar.close, bar.volume, bar.quoteVolume, bar.trades]),
      ).toEqual(recordedJson(`binance/${file}`).map((row) => [...[...row.slice(1, 6), row[7]].map(digits), row[8]]));
      expect(bars.map((bar) => [bar.takerBuyVolume, bar.takerBuyQuoteVolume])).toEqual(
        recordedJson(`binance/${file}`).map((row) => row.slice(9, 11).map(digits)),
      );
    }
  });

  it("rows in another exchange's column order are refused", async () => {
    const data = recordedJson('bybit/kline-60.json').result.list;
    await expect(
      barsFrom('kucoin/', { body: { code: '200000', data: data.map((row) => [row[0] / 1000, ...row.slice(1)]) } }),
    ).rejects.toMatchObject({ code: 'UPSTREAM_BAD_RESPONSE', message: expect.stringContaining('high') });
  });

  it.each([
    ['binance/error-bad-symbol.json', 'UNKNOWN_MARKET'],
    ['binance/error-geo-block.json', 'UPSTREAM_DENIED'],
    ['bybit/error-bad-symbol.json', 'UNKNOWN_MARKET'],
    // KuCoin has one code for a bad interval, which the adapter never sends, and for a delisted pair.
    ['kucoin/error-bad-interval.json', 'UNKNOWN_MARKET'],
    ['okx/error-bad-symbol.json', 'UNKNOWN_MARKET'],
  ])('%s is %s', async (file, code) => {
    const { httpStatus, body } = recordedJson(file);
    await expect(barsFrom(file, { status: httpStatus ?? 200, body })).rejects.toMatchObject({ code, retryable: false });
  });
});

describeWithRecordings('recorded instrument lists', () => {
  it.each([
    ['binance/exchange-info.json', 8, ['EOS/ETH', 'BCC/BTC'], 'ETH/BTC', 'ETHBTC', '0.00001'],
    ['bybit/instruments-spot.json', 12, [], 'BTC/USDT', 'BTCUSDT', '0.1'],
    ['kucoin/symbols-v1-2021.json', 7, ['ZEL/BTC'], 'BSV/USDT', 'BCHSV-USDT', '0.001'],
    ['kucoin/symbols-v2.vendor-example.json', 1, [], 'BTC/USDT', 'BTC-USDT', '0.1'],
    ['okx/instruments-spot-2022.json', 8, [], 'SHIB/USDT', 'SHIB-USDT', '0.00000001'],
    ['okx/instruments-spot-newer.json', 5, [], 'USDT/USD', 'USDT-USD', '0.0001'],
  ])('%s lists %i markets', async (file, count, halted, name, id, priceStep) => {
    const source = await openSource(sourceOf(file));
    source.vendor.fail({ text: recording(file) });
    const markets = await listMarkets(source);
    expect(markets).toHaveLength(count);
    expect(markets.filter(({ active }) => !active).map((market) => market.name)).toEqual(halted);
    const market = markets.find((candidate) => candidate.name === name);
    const [base, quote] = name.split('/');
    expect(market).toMatchObject({ aliases: [id], base, quote, priceStep });
    expect(market.series().id).toBe(id);
  });
});
