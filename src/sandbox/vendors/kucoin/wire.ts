import { fixedGrid } from '../../../domain/grid.ts';
import { DAY_MS, SECOND_MS } from '../../../domain/time.ts';
import type { WireCandle } from '../shared/exchange/habits.ts';
import { gridsByName } from '../shared/exchange/parameters.ts';

export const GRIDS_BY_NAME = gridsByName({
  '1min': 'MINUTE_1',
  '3min': 'MINUTE_3',
  '5min': 'MINUTE_5',
  '15min': 'MINUTE_15',
  '30min': 'MINUTE_30',
  '1hour': 'HOUR_1',
  '2hour': 'HOUR_2',
  '4hour': 'HOUR_4',
  '6hour': 'HOUR_6',
  '8hour': 'HOUR_8',
  '12hour': 'HOUR_12',
  '1day': 'DAY_1',
  // Counted from the epoch, so weeks open on Thursday.
  '1week': fixedGrid(7 * DAY_MS),
  '1month': 'MONTH_1',
});

export function columnsOf(row: WireCandle): string[] {
  return [String(row.openTimeMs / SECOND_MS), row.open, row.close, row.high, row.low, row.volume, row.quoteVolume];
}
