import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createSegmentCache } from '../../../src/candles/history/segment-cache.ts';

function segment(fromMs: number, length: number, phase: string) {
  const candles = Array.from({ length }, (_, i) => ({
    market: 'kwery:币安',
    interval: 'SECOND_1',
    openTimeMs: fromMs + i,
    open: `${fromMs + i}.000000000000000000000001`,
    high: '3',
    low: '1',
    close: '2',
    volume: i % 2 === 0 ? null : '0',
    quoteVolume: '5',
    trades: i % 3 === 0 ? null : i,
    closed: phase !== 'forming',
    filled: false,
    ...(i % 5 === 0 && { takerBuyVolume: '0', takerBuyQuoteVolume: '2.5' }),
    ...(i % 4 === 0 && { fundingRate: '-0.0001', openInterest: '7' }),
  }));
  return { fromMs, toMs: fromMs + length, phase, candles, warnings: [], expiresAtMs: 0 };
}

it('a cache that packs its colder candles gives the same ones as a cache that packs none', () => {
  const step = fc.tuple(
    fc.constantFrom('a', 'b'),
    fc.nat(80),
    fc.integer({ min: 1, max: 20 }),
    fc.constantFrom('settled', 'forming', 'read'),
  );
  const property = fc.property(fc.array(step, { maxLength: 40 }), (steps) => {
    const [packing, plain] = [createSegmentCache(10_000, 25), createSegmentCache(10_000, 10_000)];
    const expectSame = (key, range) => {
      const inRange = ({ openTimeMs }) => openTimeMs >= range.fromMs && openTimeMs < range.toMs;
      const [actual, expected] = [packing, plain].map((cache) =>
        cache.read(key, range).flatMap(({ candles }) => candles.filter(inRange)),
      );
      expect(actual).toEqual(expected);
    };
    for (const [key, fromMs, length, action] of steps) {
      if (action === 'read') expectSame(key, { fromMs, toMs: fromMs + length });
      else for (const cache of [packing, plain]) cache.add(key, segment(fromMs, length, action));
    }
    for (const key of ['a', 'b']) expectSame(key, { fromMs: 0, toMs: 100 });
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

it('keeps the objects of candles in use, and lets go of the others', () => {
  const cache = createSegmentCache(1000, 30);
  const [hot, cold] = [segment(0, 20, 'settled'), segment(0, 20, 'settled')];
  cache.add('cold', cold);
  cache.add('hot', hot);
  expect(cache.read('hot', hot)[0].candles[0]).toBe(hot.candles[0]);
  expect(cache.read('cold', cold)[0].candles[0]).not.toBe(cold.candles[0]);
});
