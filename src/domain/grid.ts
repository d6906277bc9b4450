import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS, type TimeRange } from './time.ts';

/** Finest first. */
export const INTERVALS = [
  'SECOND_1',
  'MINUTE_1',
  'MINUTE_3',
  'MINUTE_5',
  'MINUTE_15',
  'MINUTE_30',
  'HOUR_1',
  'HOUR_2',
  'HOUR_4',
  'HOUR_6',
  'HOUR_8',
  'HOUR_12',
  'DAY_1',
  'WEEK_1',
  'MONTH_1',
  'YEAR_1',
] as const;

export type Interval = (typeof INTERVALS)[number];

/** Numbers the periods of an interval, so that fixed and calendar lengths share all range arithmetic. */
export interface Grid {
  /** The period that contains this time. */
  indexOf(timeMs: number): number;
  openOf(index: number): number;
  /** Exact, or the longest that a calendar period gets. */
  readonly lengthMs: number;
}

export function fixedGrid(lengthMs: number, anchorMs = 0): Grid {
  return {
    lengthMs,
    indexOf: (timeMs) => Math.floor((timeMs - anchorMs) / lengthMs),
    openOf: (index) => index * lengthMs + anchorMs,
  };
}

function calendarGrid(months: number, longestDays: number): Grid {
  return {
    lengthMs: longestDays * DAY_MS,
    indexOf(timeMs) {
      const date = new Date(timeMs);
      return Math.floor(((date.getUTCFullYear() - 1970) * 12 + date.getUTCMonth()) / months);
    },
    openOf: (index) => Date.UTC(1970, index * months, 1),
  };
}

/** The Unix epoch was a Thursday. */
const FIRST_MONDAY_MS = 4 * DAY_MS;

export const GRIDS: Readonly<Record<Interval, Grid>> = {
  SECOND_1: fixedGrid(SECOND_MS),
  MINUTE_1: fixedGrid(MINUTE_MS),
  MINUTE_3: fixedGrid(3 * MINUTE_MS),
  MINUTE_5: fixedGrid(5 * MINUTE_MS),
  MINUTE_15: fixedGrid(15 * MINUTE_MS),
  MINUTE_30: fixedGrid(30 * MINUTE_MS),
  HOUR_1: fixedGrid(HOUR_MS),
  HOUR_2: fixedGrid(2 * HOUR_MS),
  HOUR_4: fixedGrid(4 * HOUR_MS),
  HOUR_6: fixedGrid(6 * HOUR_MS),
  HOUR_8: fixedGrid(8 * HOUR_MS),
  HOUR_12: fixedGrid(12 * HOUR_MS),
  DAY_1: fixedGrid(DAY_MS),
  WEEK_1: fixedGrid(7 * DAY_MS, FIRST_MONDAY_MS),
  MONTH_1: calendarGrid(1, 31),
  YEAR_1: calendarGrid(12, 366),
};

/** The open time of the period that contains `timeMs`, moved by a number of periods. */
export function floorToGrid(grid: Grid, timeMs: number, periods = 0): number {
  return grid.openOf(grid.indexOf(timeMs) + periods);
}

/** The first open time at or after `timeMs`. */
export function ceilToGrid(grid: Grid, timeMs: number): number {
  return floorToGrid(grid, timeMs - 1, 1);
}

/** The end of the period that contains `timeMs`, which is the next one's open time. */
export function closeTimeOf(grid: Grid, timeMs: number): number {
  return floorToGrid(grid, timeMs, 1);
}

/** How many periods open inside the range. */
export function countPeriods(grid: Grid, range: TimeRange): number {
  return Math.max(0, grid.indexOf(range.toMs - 1) - grid.indexOf(range.fromMs - 1));
}

/** Whether every `coarse` period is a whole number of `fine` ones. */
export function divides(fine: Interval, coarse: Interval): boolean {
  if (fine === coarse) return true;
  if (fine === 'MONTH_1') return coarse === 'YEAR_1';
  const fineMs = GRIDS[fine].lengthMs;
  return fineMs <= DAY_MS && GRIDS[coarse].lengthMs % fineMs === 0;
}

/** The coarsest of a source's own intervals that `wanted` can be built from. */
export function nativeIntervalFor(wanted: Interval, natives: readonly Interval[]): Interval | undefined {
  return INTERVALS.findLast((interval) => natives.includes(interval) && divides(interval, wanted));
}
