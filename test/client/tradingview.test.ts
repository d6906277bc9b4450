import { describe, expect, it, onTestFinished } from 'vitest';
import { createClient, createDatafeed } from 'wickgate/client';
import { GRIDS } from '../../src/domain/grid.ts';
import { MARKET, startMarket } from './market.ts';

const SYMBOL = { name: MARKET };
const seconds = (time: string) => Date.parse(time) / 1000;
const toBar = ({ openTime, open, high, low, close, volume }) => ({
  time: Date.parse(openTime),
  ...Object.fromEntries(
    Object.entries({ open, high, low, close, volume }).map(([name, value]) => [name, Number(value)]),
  ),
});

async function start() {
  const market = await startMarket();
  const client = createClient({ url: market.url });
  onTestFinished(client.close);
  const datafeed = createDatafeed(client);
  const getBars = (resolution, period) =>
    new Promise((resolve, reject) =>
      datafeed.getBars(SYMBOL, resolution, period, (bars, meta) => resolve({ bars, ...meta }), reject),
    );
  return { ...market, datafeed, getBars, now: market.clock.now() / 1000 };
}

describe('the TradingView datafeed', () => {
  it('announces its sources, finds symbols and describes them', async () => {
    const { datafeed } = await start();
    const configuration = await new Promise((resolve) => datafeed.onReady(resolve));
    expect(configuration.exchanges.map(({ value }) => value)).toEqual(['', 'BINANCE']);
    const [first] = await new Promise((resolve) => datafeed.searchSymbols('btcusdt', 'BINANCE', '', resolve));
    expect(first).toMatchObject({ ticker: MARKET, exchange: 'binance' });

    const resolveSymbol = (name) => new Promise((resolve) => datafeed.resolveSymbol(name, resolve, resolve));
    expect(await resolveSymbol('binance:btcusdt')).toMatchObject({
      ticker: MARKET,
      minmov: 1,
      pricescale: 100,
      supported_resolutions: expect.arrayContaining(['1S', '60', '1D', '12M']),
    });
    expect(await resolveSymbol('binance:NOPE')).toBe('unknown_symbol');
  });

  it('gives at least `countBack` bars, and all of the range', async () => {
    const { getBars, truth, now } = await start();
    expect(await getBars('1', { from: now - 120, to: now, countBack: 40 })).toEqual({
      bars: truth(40).map(toBar),
      noData: false,
    });
    expect((await getBars('1', { from: now - 700 * 60, to: now, countBack: 5 })).bars).toEqual(truth(700).map(toBar));
    expect((await getBars('D', { from: now, to: now, countBack: 2 })).bars).toEqual(truth(2, GRIDS.DAY_1).map(toBar));
  });

  it('says `noData` only before the start of history, and reports a failure as one', async () => {
    const { getBars, sandbox } = await start();
    const before = (time) => getBars('1D', { from: seconds(time) - 86_400, to: seconds(time), countBack: 300 });
    expect(await before('2021-01-04')).toMatchObject({ bars: { length: 3 }, noData: false });
    expect(await before('2021-01-01')).toEqual({ bars: [], noData: true });
    sandbox.vendor('BINANCE').fail('html');
    await expect(before('2024-01-01')).rejects.toMatch(/binance/i);
    await expect(getBars('7', { from: 1, to: 2 })).rejects.toBe('There is no resolution 7.');
  });

  it('ticks on from the last bar that it gave, across a restart, until it is unsubscribed', async () => {
    const { datafeed, getBars, truth, now, clock, restart, gateway } = await start();
    await getBars('1', { from: now - 600, to: now, countBack: 10, firstDataRequest: true });
    clock.jump(120_000);
    const ticks = [];
    const drawn = () => [...new Map(ticks.map((bar) => [bar.time, bar])).values()];
    datafeed.subscribeBars(SYMBOL, '1', (bar) => ticks.push(bar), 'listener');
    await expect.poll(drawn).toEqual(truth(3).map(toBar));

    await restart(180_000);
    await expect.poll(drawn).toEqual(truth(6).map(toBar));
    expect(ticks).toEqual(ticks.toSorted((a, b) => a.time - b.time));
    await expect.poll(() => gateway().services.stream.stats().subscribers).toBe(1);
    datafeed.unsubscribeBars('listener');
    await expect.poll(() => gateway().services.stream.stats().subscribers).toBe(0);
  });
});
