import fc from 'fast-check';
import { expect, it } from 'vitest';
import { copyRows, createRowStore, sizeOf } from '../../../src/server/fast/row-store.ts';
import { createSeenFilter } from '../../../src/server/fast/seen-filter.ts';

const PREFIXES = ['AAAABBBBCCCC', 'xxxxyyyyzzzz'];
const step = fc.record({
  from: fc.nat(200),
  length: fc.integer({ min: 1, max: 120 }),
  changed: fc.option(fc.nat(320), { freq: 2 }),
  lacking: fc.option(fc.nat(320), { freq: 2 }),
  maxNew: fc.integer({ min: 1, max: 60 }),
  cursorPrefix: fc.constantFrom(...PREFIXES),
});

function readPage(store, request) {
  let written = 0;
  const write = ({ value }, out) => {
    written++;
    out.add('[');
    for (const scalar of [`${request.cursorPrefix}${value}`, value, `${request.cursorPrefix}!`]) {
      out.addScalar(scalar);
      out.add(',');
    }
    out.add('0]');
  };
  const all = [];
  for (let taken = 0; taken < request.candles.length; taken += all.at(-1).to - all.at(-1).from) {
    all.push(store({ ...request, shape: '', write }, taken));
  }
  const target = Buffer.alloc(3 + sizeOf(all));
  expect(copyRows(all, Buffer.from(request.cursorPrefix), target, 3)).toBe(target.length);
  return { rows: JSON.parse(`[${target.subarray(4)}]`), written };
}

it('a page has its own rows and cursors, however the pages before it overlapped and their candles changed', () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 25, size: 'max' }), fc.constantFrom(5000, 1e9), (steps, maxBytes) => {
      const store = createRowStore(maxBytes);
      const series = Array.from({ length: 321 }, (_, value) => ({ value }));
      for (const { from, length, changed, lacking, ...rest } of steps) {
        if (changed !== null) series[changed] = { value: series[changed].value + 1000 };
        const candles = series.slice(from, from + length).filter((candle) => candle !== series[lacking]);
        const { cursorPrefix } = rest;
        expect(readPage(store, { ...rest, candles }).rows).toEqual(
          candles.map(({ value }) => [cursorPrefix + value, value, `${cursorPrefix}!`, 0]),
        );
      }
    }),
    { seed: 14, numRuns: 150 },
  );
});

it('a page that overlaps an earlier one writes only the rows that are new', () => {
  const store = createRowStore(1e9);
  const series = Array.from({ length: 700 }, (_, value) => ({ value }));
  const written = (from: number, to: number) =>
    readPage(store, { candles: series.slice(from, to), maxNew: 150, cursorPrefix: PREFIXES[0] }).written;
  expect([written(100, 600), written(107, 333), written(93, 605), written(93, 605)]).toEqual([500, 0, 12, 0]);
});

it('the filter of seen texts knows nearly all of a thousand again, and takes no new one for seen', () => {
  const wasSeen = createSeenFilter();
  const texts = Array.from({ length: 1000 }, (_, i) => `{"variables":{"from":${i}}}`);
  expect(texts.filter(wasSeen)).toEqual([]);
  expect(texts.filter(wasSeen).length).toBeGreaterThan(980);
});
