import { z } from 'zod';
import type { RangeWarning } from '../domain/candle.ts';
import { countPeriods, type Grid } from '../domain/grid.ts';
import type { Warning } from '../domain/provenance.ts';
import { intersect, overlaps, periodsTouching, uncovered, union } from '../domain/ranges.ts';
import { SOURCE_NAMES, type SourceName } from '../domain/source-name.ts';
import { formatTime, type TimeRange } from '../domain/time.ts';

/** Reads back one that a replica wrote. */
export const storedRangeWarning = z.object({
  fromMs: z.number(),
  toMs: z.number(),
  warning: z.object({
    code: z.enum([
      'GAP',
      'HISTORY_CUT',
      'NOT_INDEXED',
      'SOURCE_SKIPPED',
      'SCAN_LIMIT',
      'TRUNCATED',
      'ROWS_DROPPED',
      'INEXACT',
    ]),
    message: z.string(),
    source: z.enum(SOURCE_NAMES).optional(),
  }),
});

/** One warning for each cause that concerns the range, saying which of its periods. */
export function warningsIn(grid: Grid, range: TimeRange, all: readonly RangeWarning[]): Warning[] {
  const byCause = new Map<string, { warning: Warning; ranges: TimeRange[] }>();
  for (const { warning, ...own } of all) {
    if (!overlaps(own, range)) continue;
    const key = `${warning.source} ${warning.message}`;
    const cause = byCause.get(key) ?? { warning, ranges: [] };
    byCause.set(key, cause);
    cause.ranges.push(periodsTouching(grid, intersect(own, range)));
  }
  return [...byCause.values()].map(({ warning, ranges }) => {
    const parts = union(ranges);
    const count = parts.reduce((sum, part) => sum + countPeriods(grid, part), 0);
    const first = formatTime(parts[0]?.fromMs ?? range.fromMs);
    const which = count === 1 ? `the period at ${first}` : `${count} periods, the first at ${first}`;
    return { ...warning, message: `${warning.message} This concerns ${which}.` };
  });
}

export function droppedRow(source: SourceName, problem: string): Warning {
  return { code: 'ROWS_DROPPED', source, message: `A row from ${source} that ${problem} is left out.` };
}

/** The periods whose row was odd. Unlike a gap, they may have had trades. */
export function droppedPeriods(all: readonly RangeWarning[]): RangeWarning[] {
  return all.filter(({ warning }) => warning.code === 'ROWS_DROPPED');
}

/** Whether it tells of the odd row of a single period whose bar is known all the same, so that nothing is lacking. */
export function isDroppedRowOf(grid: Grid, range: RangeWarning, isKnown: (openTimeMs: number) => boolean): boolean {
  return range.warning.code === 'ROWS_DROPPED' && countPeriods(grid, range) === 1 && isKnown(range.fromMs);
}

export function unconfirmedGap(source: SourceName | undefined): Warning {
  const message = `${source ?? 'The source'} gave no rows for some time, and has yet to confirm that nothing traded then.`;
  return { code: 'GAP', source, message };
}

export function unconfirmedClose(source: SourceName): Warning {
  const message = `${source} gave no final row, so a candle has closed with the last values that were seen.`;
  return { code: 'INEXACT', source, message };
}

/** All that a reading says the periods of its range lack. */
export interface CheckedRange extends TimeRange {
  readonly warnings: readonly RangeWarning[];
}

export function replaceWithin(held: readonly RangeWarning[], checked: CheckedRange): RangeWarning[] {
  const rest = held.flatMap((own) => uncovered(own, [checked]).map((range) => ({ ...own, ...range })));
  return [...rest, ...checked.warnings];
}
