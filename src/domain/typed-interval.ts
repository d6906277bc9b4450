import { GRIDS, INTERVALS, type Interval } from './grid.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from './time.ts';

const UNITS: readonly [RegExp, number][] = [
  [/^(?:s|secs?|seconds?)$/, SECOND_MS],
  [/^(?:|m|mins?|minutes?)$/, MINUTE_MS],
  [/^(?:h|hrs?|hours?|hourly)$/, HOUR_MS],
  [/^(?:d|days?|daily)$/, DAY_MS],
  [/^(?:w|wk|weeks?|weekly)$/, 7 * DAY_MS],
];

/**
 * The interval that exchanges and charts mean by `1h`, `15min`, `H4`, `60` (minutes), `D` or `hour_1`. As on
 * exchanges, `1m` is a minute and `1M` a month.
 */
export function findInterval(text: string): Interval | undefined {
  const [, before, unit = '', after] = /^(\d{1,5})?[ _-]?([a-z]{0,7})[ _-]?(\d{1,5})?$/i.exec(text.trim()) ?? [];
  if ((before && after) || !(before || unit)) return undefined;
  const count = Number(before ?? after ?? 1);
  if (/^(?:mo|mon|months?|monthly)$/i.test(unit) || (unit === 'M' && !after && [1, 3, 12].includes(count))) {
    return count === 1 ? 'MONTH_1' : count === 12 ? 'YEAR_1' : undefined;
  }
  if (/^(?:y|yr|years?|yearly)$/i.test(unit)) return count === 1 ? 'YEAR_1' : undefined;
  const [, unitMs = Number.NaN] = UNITS.find(([pattern]) => pattern.test(unit.toLowerCase())) ?? [];
  return INTERVALS.find((interval) => !/^(?:MONTH|YEAR)/.test(interval) && GRIDS[interval].lengthMs === count * unitMs);
}
