import type { CandleHistory } from '../candles/types.ts';
import type { Call } from '../domain/call.ts';
import type { Decimal } from '../domain/decimal.ts';
import { GatewayError } from '../domain/errors.ts';
import { floorToGrid, GRIDS, type Interval } from '../domain/grid.ts';
import type { Provenance, Warning } from '../domain/provenance.ts';
import type { Market } from './types.ts';

/** Finest first. A coarser one helps where trades are rare, or where the source keeps fine candles only briefly. */
const LOOK_BACK: readonly (readonly [Interval, periods: number])[] = [
  ['MINUTE_1', 60],
  ['HOUR_1', 24],
  ['DAY_1', 7],
];

export interface CandlePrice {
  readonly price: Decimal;
  readonly effectiveAtMs: number;
  readonly provenance: readonly Provenance[];
}

/** The open of the candle that holds the time, else the close of the last one before it. Null if there is none near. */
export async function priceFromCandles(
  history: CandleHistory,
  market: Market,
  timeMs: number,
  call: Call,
): Promise<CandlePrice | null> {
  let cut: Warning | undefined;
  for (const [interval, periods] of LOOK_BACK.filter(([interval]) => market.intervals.includes(interval))) {
    const fromMs = Math.max(0, floorToGrid(GRIDS[interval], timeMs, -periods));
    const page = await history.page({ market, interval, fromMs, toMs: timeMs + 1, last: 1 }, call);
    const { provenance } = page;
    const [candle] = page.candles;
    cut = page.warnings.find(({ code }) => code === 'HISTORY_CUT');
    if (!candle) continue;
    const endMs = floorToGrid(GRIDS[interval], candle.openTimeMs, 1);
    if (endMs <= timeMs) return { price: candle.close, effectiveAtMs: endMs, provenance };
    return { price: candle.open, effectiveAtMs: candle.openTimeMs, provenance };
  }
  // Null would claim that the token had no price then.
  if (cut)
    throw new GatewayError('UPSTREAM_DENIED', `No candles can be read for that time. ${cut.message}`, {
      source: cut.source,
    });
  return null;
}
