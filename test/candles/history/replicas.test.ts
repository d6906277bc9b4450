import { describe, expect, it } from 'vitest';
import { historyOver, minutesOf, span } from './array-source.ts';

const ALL = span(0, 1100);

function sharedCache() {
  const values = new Map<string, string>();
  return {
    values,
    read: async (keys) => keys.map((key) => values.get(key) ?? null),
    write: async (key, value) => void values.set(key, value),
  };
}

describe('replicas with a shared cache', () => {
  it('fetch settled candles once between them, and the unsettled ones each', async () => {
    const cache = sharedCache();
    const [one, other] = [historyOver(ALL, { cache }), historyOver(ALL, { cache })];
    Object.assign(one.source.bars[700], { fundingRate: '-0.0001', openInterest: '12.5', volume: null });
    const { candles } = await one.page({ last: 600 });
    expect((await other.page({ last: 600 })).candles).toEqual(candles);
    expect(new Set(other.source.asked().flatMap(([from, to]) => span(from, to)))).toEqual(new Set([998, 999, 1000]));
  });

  it("add to each other's blocks, empty ranges included", async () => {
    const cache = sharedCache();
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
    const cache = sharedCache();
    const { candles } = await historyOver(ALL, { cache }).between(0, 10);
    const before = new Map(cache.values);
    for (const [key, value] of before) cache.values.set(key, damage(value));
    const other = historyOver(ALL, { cache });
    expect((await other.between(0, 10)).candles).toEqual(candles);
    expect(other.source.calls).toHaveLength(1);
    expect(cache.values).toEqual(before);
  });
});
