import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ceilToGrid, countPeriods, floorToGrid, GRIDS, INTERVALS, nativeIntervalFor } from '../../src/domain/grid.ts';
import { formatTime, parseTime } from '../../src/domain/time.ts';

describe('reading a time', () => {
  it.each([
    '2026-01-01',
    '2026-01-01T00:00',
    '2026-01-01 00:00:00',
    '2026-01-01t00:00:00.000000z',
    '2026-01-01T01:00:00+01:00',
    '2025-12-31T18:30:00-0530',
    '1767225600',
    1767225600,
    1767225600000,
  ])('takes %j for the start of 2026', (input) => {
    expect(parseTime(input)).toBe(Date.UTC(2026, 0, 1));
  });

  it.each(['2026-02-30', '2026-01-01T24:00', '01/02/2026', '2026', '20260101', 'now', '', -1, 1.7e18, Number.NaN])(
    'refuses %j',
    (input) => expect(parseTime(input)).toBeNull(),
  );

  it('gives null or a whole millisecond for arbitrary text', () => {
    const mutated = fc
      .tuple(fc.nat(28), fc.constantFrom(...'0139:-+TZ. é'))
      .map(([at, character]) => [...'2026-03-31T23:59:59.999+05:30'].with(at, character).join(''));
    const property = fc.property(fc.oneof(mutated, fc.string(), fc.double()), (input) => {
      const ms = parseTime(input);
      expect(ms === null || (Number.isInteger(ms) && ms >= 0)).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

describe('the grid', () => {
  it.each([
    ['HOUR_8', '2024-02-29T16:00:00Z'],
    ['WEEK_1', '2024-02-26T00:00:00Z'],
    ['MONTH_1', '2024-02-01T00:00:00Z'],
    ['YEAR_1', '2024-01-01T00:00:00Z'],
  ])('opens the %s of the last second of February 2024 at %s', (interval, open) => {
    expect(floorToGrid(GRIDS[interval], Date.parse('2024-02-29T23:59:59Z'))).toBe(Date.parse(open));
  });

  it('puts every time in one period, and counts periods as stepping through them does', () => {
    const time = fc.integer({ min: 0, max: Date.UTC(2100, 0) });
    const property = fc.property(fc.constantFrom(...INTERVALS), time, fc.nat(30), (interval, timeMs, steps) => {
      const grid = GRIDS[interval];
      const openMs = floorToGrid(grid, timeMs);
      expect(openMs <= timeMs && timeMs < floorToGrid(grid, timeMs, 1)).toBe(true);
      expect(ceilToGrid(grid, openMs)).toBe(openMs);
      expect(countPeriods(grid, { fromMs: openMs, toMs: floorToGrid(grid, timeMs, steps) })).toBe(steps);
      expect(countPeriods(grid, { fromMs: openMs + 1, toMs: floorToGrid(grid, timeMs, steps) + 1 })).toBe(steps);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it.each([
    ['HOUR_8', ['HOUR_1', 'HOUR_4', 'HOUR_6'], 'HOUR_4'],
    ['MONTH_1', ['DAY_1', 'WEEK_1'], 'DAY_1'],
    ['YEAR_1', ['DAY_1', 'WEEK_1', 'MONTH_1'], 'MONTH_1'],
    ['MINUTE_5', ['MINUTE_3', 'HOUR_1'], undefined],
  ])('builds %s, given %j, from %s', (wanted, natives, expected) => {
    expect(nativeIntervalFor(wanted, natives)).toBe(expected);
  });
});

it('writes any time as `toISOString` does', () => {
  const seconds = fc.integer({ min: 0, max: 253_402_300_799 }).map((n) => n * 1000);
  fc.assert(
    fc.property(
      fc.oneof(seconds, fc.integer({ min: -1e12, max: 4e12 })),
      (ms) => formatTime(ms) === new Date(ms).toISOString(),
    ),
    { seed: 1, numRuns: 2000 },
  );
});
