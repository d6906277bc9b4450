import { floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import { type ProbeResult, proved, unproved } from '../probe.ts';
import type { CandleWindow } from './capabilities/candles.ts';

/** Proved by a bar on the grid. Throws if the reply has rows and none is usable, since clients would get no candle. */
export function provedByBars(window: CandleWindow, interval: Interval, whyNone = 'the reply held no row'): ProbeResult {
  const { bars, oddRows = [] } = window;
  if (bars.some(({ openTimeMs }) => floorToGrid(GRIDS[interval], openTimeMs) === openTimeMs)) return proved();
  const problem = bars.length > 0 ? 'opens off the UTC grid' : oddRows[0]?.problem;
  if (problem) throw new Error(`No candle can be used. The first is a row that ${problem}.`);
  return unproved(whyNone);
}
