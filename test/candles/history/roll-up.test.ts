import { describe, expect, it } from 'vitest';
import { fixedGrid, GRIDS } from '../../../src/domain/grid.ts';
import { rollUp } from '../../../src/domain/roll-up.ts';
import { describeWithRecordings, recording } from '../../support/requirements.ts';
import { at, barAt, codesOf, DAY, historyOver, MINUTE, minutesOf, outage, span } from './array-source.ts';

function rowsOf(name: string) {
  const [, ...lines] = recording(`rollup/${name}.csv`).trim().split(/\r?\n/);
  return lines.map((line) => {
    const [time, open, high, low, close, volume] = line.split(',');
    return { openTimeMs: Number(time), open, high, low, close, volume, quoteVolume: null, trades: null };
  });
}

describeWithRecordings("the roll-up, against exchanges' own coarse candles", () => {
  it.each([
    ['binance-xrpeth-1m', 'binance-xrpeth-5m', 576, GRIDS.MINUTE_5],
    ['binance-btcusdt-2021-5m', 'binance-btcusdt-2021-1h', 166, GRIDS.HOUR_1],
    ['binance-btcusdt-2021-5m', 'binance-btcusdt-2021-1d', 7, GRIDS.DAY_1],
    ['binance-btcusdt-outage-1h', 'binance-btcusdt-1d', 3, GRIDS.DAY_1, '2020-06-27', '2020-06-30'],
    ['binance-btcusdt-1d', 'binance-btcusdt-1w', 105, GRIDS.WEEK_1],
    ['binance-btcusdt-1d', 'binance-btcusdt-1mo', 24, GRIDS.MONTH_1, '2020-01-01', '2022-01-01'],
    ['kucoin-btcusdt-1d', 'kucoin-btcusdt-1w', 52, fixedGrid(7 * DAY, Date.parse('2021-01-07'))],
    ['kucoin-pyrusdt-30m', 'kucoin-pyrusdt-4h', 180, GRIDS.HOUR_4],
    ['bybit-btcusdt-5m', 'bybit-btcusdt-1d', 7, GRIDS.DAY_1],
  ])('turns %s into %s, all %i rows', (fine, coarse, count, grid, from = '2000-01-01', to = '2100-01-01') => {
    const compared = ({ openTimeMs }) => openTimeMs >= Date.parse(from) && openTimeMs < Date.parse(to);
    const expected = rowsOf(coarse).filter(compared);
    expect(expected).toHaveLength(count);
    expect(rollUp(rowsOf(fine), grid).filter(compared)).toEqual(expected);
  });
});

describe('the roll-up', () => {
  it('adds exactly, and leaves a sum null if any part is', () => {
    const bars = [barAt(0, { volume: '0.1', quoteVolume: '5' }), barAt(1, { volume: '0.2' })];
    expect(rollUp(bars, GRIDS.MINUTE_5)).toMatchObject([{ volume: '0.3', quoteVolume: null, trades: 4 }]);
  });

  it('keeps the last funding rate and open interest', () => {
    const bars = [
      barAt(0, { fundingRate: '0.0001', openInterest: '70' }),
      barAt(1, { fundingRate: '-0.0002', openInterest: '65' }),
      barAt(2),
    ];
    expect(rollUp(bars, GRIDS.MINUTE_5)).toMatchObject([{ fundingRate: '-0.0002', openInterest: '65' }]);
  });

  it('ignores the prices of an idle row also where only quote volume is measured', () => {
    const bars = [barAt(0, { volume: null, quoteVolume: '0' }), barAt(1, { volume: null, quoteVolume: '9' })];
    expect(rollUp(bars, GRIDS.MINUTE_5)).toMatchObject([{ open: '12', low: '11', volume: null, quoteVolume: '9' }]);
  });
});

describe('a rolled-up interval', () => {
  const ALL = span(0, 1100);
  const interval = 'MINUTE_15';

  it('reuses its candles, settled or forming, and shares its calls with the native interval', async () => {
    const { page, source } = historyOver(ALL);
    const [first, second] = [await page({ interval, last: 4 }), await page({ interval, last: 4 })];
    await page({ last: 30 });
    expect(second.candles.map((candle, index) => candle === first.candles[index])).toEqual([true, true, true, true]);
    expect(source.calls).toHaveLength(1);
  });

  it("leaves out a bucket whose beginning the vendor's plan hides", async () => {
    const { between, source } = historyOver(ALL);
    source.limits = { knownFromMs: at(20) };
    const result = await between(0, 60, { interval });
    expect(minutesOf(result)).toEqual([30, 45]);
    expect(codesOf(result)).toEqual(['HISTORY_CUT']);
  });

  it('does not close a bucket that is indexed only in part', async () => {
    const { between, source } = historyOver(ALL);
    source.limits = { knownToMs: at(20) };
    const result = await between(0, 60, { interval });
    expect(result.candles).toMatchObject([
      { volume: '15', closed: true },
      { volume: '5', closed: false },
    ]);
    expect(codesOf(result)).toEqual(['NOT_INDEXED']);
  });

  it('does not close a bucket whose end was lost to an outage', async () => {
    const { page, source, clock } = historyOver(ALL);
    await page({ interval, last: 4 });
    source.failure = () => outage();
    await clock.advance(40 * MINUTE);
    const result = await page({ interval, last: 1 });
    expect(result).toMatchObject({ candles: [{ volume: '11', closed: false }], provenance: [{ stale: true }] });
  });

  it('closes a bucket whose last minutes had no trade only after the grace', async () => {
    const { page, clock } = historyOver(span(0, 1000), { nowMinute: 1004 });
    const states = [];
    for (const ms of [0, 31_000, 2000]) {
      await clock.advance(ms);
      states.push((await page({ interval, last: 1 })).candles[0].closed);
    }
    expect(states).toEqual([false, false, true]);
  });

  it('is refused before any call when it would take too many, with a size that works', async () => {
    const { page, source } = historyOver(span(0, 20_000), { nowMinute: 19_999 });
    const error = await page({ interval: 'HOUR_1', last: 300 }).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining('at most 98') });
    expect(source.calls).toEqual([]);
    expect((await page({ interval: 'HOUR_1', last: 98 })).candles).toHaveLength(98);
  });
});
