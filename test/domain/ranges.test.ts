import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fixedGrid, GRIDS } from '../../src/domain/grid.ts';
import { gapsBetween, splitIntoWindows, uncovered, union } from '../../src/domain/ranges.ts';
import { span } from '../candles/history/array-source.ts';

const range = fc.tuple(fc.nat(60), fc.nat(20)).map(([fromMs, length]) => ({ fromMs, toMs: fromMs + length }));
const pointsOf = (ranges) => ranges.flatMap(({ fromMs, toMs }) => span(fromMs, toMs));
const seeded = { seed: 7, numRuns: 400 };

it('leaves uncovered exactly the points that no other range has, in as few parts as possible', () => {
  fc.assert(
    fc.property(range, fc.array(range, { maxLength: 6 }), (whole, others) => {
      const parts = uncovered(whole, others);
      const covered = new Set(pointsOf(others));
      expect(pointsOf(parts)).toEqual(pointsOf([whole]).filter((point) => !covered.has(point)));
      expect(parts.every((part, index) => part.fromMs < part.toMs && part.fromMs !== parts[index - 1]?.toMs)).toBe(
        true,
      );
    }),
    seeded,
  );
});

it('covers every wanted month once, with windows that fit a page', () => {
  const grid = GRIDS.MONTH_1;
  const convert = (to) => (part) => ({ fromMs: to(part.fromMs), toMs: to(part.toMs) });
  fc.assert(
    fc.property(fc.array(range, { maxLength: 6 }), fc.integer({ min: 1, max: 30 }), fc.nat(3), (held, size, bridge) => {
      const wanted = uncovered({ fromMs: 0, toMs: 80 }, held);
      const windows = splitIntoWindows(grid, wanted.map(convert(grid.openOf)), size, bridge).map(convert(grid.indexOf));
      const months = pointsOf(windows);
      expect(windows.every(({ fromMs, toMs }) => toMs - fromMs <= size)).toBe(true);
      expect(new Set(months).size).toBe(months.length);
      expect(months).toEqual(bridge === 0 ? pointsOf(wanted) : expect.arrayContaining(pointsOf(wanted)));
    }),
    seeded,
  );
});

it('unites ranges into the same points, in order and in as few parts as possible', () => {
  fc.assert(
    fc.property(fc.array(range, { maxLength: 6 }), (ranges) => {
      const parts = union(ranges);
      expect(pointsOf(parts)).toEqual([...new Set(pointsOf(ranges))].sort((a, b) => a - b));
      expect(parts.every((part, index) => part.fromMs !== parts[index - 1]?.toMs)).toBe(true);
    }),
    seeded,
  );
});

it('finds as gaps exactly the periods without a row', () => {
  fc.assert(
    fc.property(range, fc.uniqueArray(fc.nat(80)), (whole, times) => {
      const rows = times.toSorted((a, b) => a - b).map((openTimeMs) => ({ openTimeMs }));
      expect(pointsOf(gapsBetween(fixedGrid(1), whole, rows))).toEqual(
        pointsOf([whole]).filter((point) => !times.includes(point)),
      );
    }),
    seeded,
  );
});
