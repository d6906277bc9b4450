import { describe, expect, it } from 'vitest';
import { dropCachedCandles } from '../../../src/candles/history/cache-drops.ts';
import { barAt, HOUR, historyOver, memoryCache, minutesOf, span } from './array-source.ts';

const ALL = span(0, 1100);

describe('replicas with a shared cache', () => {
  it('fetch settled candles once between them, and the unsettled ones each', async () => {
    const cache = memoryCache();
    const [one, other] = [historyOver(ALL, { cache }), historyOver(ALL, { cache })];
    Object.assign(one.source.bars[700], {
      fundingRate: '-0.0001',
      openInterest: '12.5',
      volume: null,
      takerBuyVolume: '0.25',
      takerBuyQuoteVolume: '0',
    });
    const { candles } = await one.page({ last: 600 });
    expect((await other.page({ last: 600 })).candles).toEqual(candles);
    // 997 is the newest known trade, which a sound reply must hold.
    expect(new Set(other.source.asked().flatMap(([from, to]) => span(from, to)))).toEqual(new Set(span(997, 1001)));
  });

  it("add to each other's blocks, empty ranges included", async () => {
    const cache = memoryCache();
    const [one, other, third] = span(0, 3).map(() => historyOver(span(0, 30), { cache }));
    await one.between(0, 20);
    await other.between(40, 60);
    expect(minutesOf(await third.between(0, 60))).toEqual(span(0, 30));
    expect(third.source.asked()).toEqual([[20, 40]]);
  });

  it.each([
    ['a changed digit', (value) => value.replace('"52"', '"53"')],
    ['a lost end', (value) => value.slice(0, -9)],
    ['text of another kind', () => '<html>'],
  ])('treat an entry with %s as a miss, and mend it', async (_, damage) => {
    const cache = memoryCache();
    const { candles } = await historyOver(ALL, { cache }).between(0, 10);
    const before = new Map(cache.values);
    for (const [key, value] of before) cache.values.set(key, damage(value));
    const other = historyOver(ALL, { cache });
    expect((await other.between(0, 10)).candles).toEqual(candles);
    expect(other.source.calls).toHaveLength(1);
    expect(cache.values).toEqual(before);
  });
});

/** Written by the release that had format 1, for minutes 0 to 6 without minute 5. */
const VERSION_1 = [
  'candles:v1:simulated:BINANCE:MINUTE_1:TEST:58919',
  'JVPDw7jCyLrkFG_F[{"fromMs":1767571200000,"toMs":1767571620000,"fetchedAtMs":1767631230000,"rows":[[1767571200000,"2","4","1","3","1",null,2,null,null],[1767571260000,"12","14","11","13","1",null,2,null,null],[1767571320000,"22","24","21","23","1",null,2,null,null],[1767571380000,"32","34","31","33","1",null,2,null,null],[1767571440000,"42","44","41","43","1",null,2,null,null],[1767571560000,"62","64","61","63","1",null,2,null,null]]}]',
] as const;

function upgraded(options = {}) {
  const cache = memoryCache();
  cache.values.set(...VERSION_1);
  const start = () => {
    const replica = historyOver([], { cache, ...options });
    replica.source.bars = span(0, 20).map((minute) => barAt(minute, { takerBuyVolume: '0.5' }));
    return replica;
  };
  return { cache, start };
}

describe('a block of format 1', () => {
  it('opens whole and without a call, with taker volumes unknown, also in sums', async () => {
    const { between, source } = upgraded().start();
    expect((await between(0, 7)).candles).toMatchObject(
      [0, 1, 2, 3, 4, 6].map((minute) => barAt(minute, { takerBuyVolume: undefined })),
    );
    expect(source.calls).toEqual([]);
    const { candles } = await between(5, 15, { interval: 'MINUTE_5' });
    expect(candles.map(({ takerBuyVolume }) => takerBuyVolume)).toEqual([undefined, '2.5']);
  });

  it('has its gaps confirmed, is reported once, and is not written again', async () => {
    const logged = [];
    const { cache, start } = upgraded({ warn: (_, message) => logged.push(message) });
    const { between, source, clock } = start();
    await clock.advance(HOUR);
    expect(minutesOf(await between(0, 7))).toEqual(span(0, 7));
    expect(source.asked()).toEqual([[5, 6]]);
    expect(logged).toEqual([expect.stringContaining('wickgate cache drop')]);
    cache.values.delete(VERSION_1[0]);
    const later = start();
    await later.between(0, 5);
    expect(later.source.asked()).toEqual([[0, 5]]);
  });
});

describe("dropping a market's cache", () => {
  it('reaches Redis, running replicas, their roll-ups and the answers that they keep', async () => {
    const { cache, start } = upgraded();
    const { between, market, clock } = start();
    const read = () => between(0, 5, { interval: 'MINUTE_5' });
    const before = await read();
    expect([before.candles[0].takerBuyVolume, before.isOvertaken()]).toEqual([undefined, false]);

    expect(await dropCachedCandles(cache, market, true)).toBe(1);
    expect(cache.values.has(VERSION_1[0])).toBe(false);
    // As a replica that has yet to notice might.
    cache.values.set(...VERSION_1);
    await clock.advance(5000);
    expect(before.isOvertaken()).toBe(true);
    expect((await read()).candles[0].takerBuyVolume).toBe('2.5');
    expect(before.isOvertaken()).toBe(true);
    expect((await start().between(0, 1)).candles[0].takerBuyVolume).toBe('0.5');
  });

  it('leaves other markets alone, and says so when Redis is away', async () => {
    const cache = memoryCache();
    const [dropped, kept] = [historyOver(ALL, { cache }), historyOver(ALL, { cache, id: 'TEST2' })];
    await kept.between(0, 5);
    expect(await dropCachedCandles(cache, dropped.market, true)).toBe(0);
    await kept.clock.advance(5000);
    await kept.between(0, 5);
    expect(kept.source.calls).toHaveLength(1);
    expect(await dropCachedCandles({ ...cache, write: async () => {} }, kept.market, true)).toBeUndefined();
  });
});
