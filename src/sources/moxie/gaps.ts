import type { RangeWarning } from '../../domain/candle.ts';
import { closeTimeOf, type Grid } from '../../domain/grid.ts';
import type { Warning } from '../../domain/provenance.ts';
import { uncovered } from '../../domain/ranges.ts';
import type { TimeRange } from '../../domain/time.ts';
import type { HistoryPage } from './history-page.ts';

/**
 * The vendor's note is about all the days that were asked for. It goes to the periods that are missing from them, so
 * that only pages with a gap carry it. If none is missing, the gaps lie inside the candles, and any may be affected.
 */
export function locateGaps({ warning: note, bars }: HistoryPage, grid: Grid, days: TimeRange): RangeWarning[] {
  if (note === undefined) return [];
  const warning: Warning = { code: 'GAP', message: `MoxieMetrx reports: ${note.replace(/\.$/, '')}.`, source: 'MOXIE' };
  const periods = bars
    .map(({ openTimeMs }) => ({ fromMs: openTimeMs, toMs: closeTimeOf(grid, openTimeMs) }))
    .sort((a, b) => a.fromMs - b.fromMs);
  const gaps = uncovered(days, periods);
  return (gaps.length > 0 ? gaps : [days]).map((range) => ({ ...range, warning }));
}
