import type { Call } from '../../domain/call.ts';
import type { Candle } from '../../domain/candle.ts';
import { floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import type { Provenance } from '../../domain/provenance.ts';
import { sameValues } from '../bar-order.ts';
import { LAST_CHECK_AGE_MS } from '../history/confirmation.ts';
import { MAX_CANDLES } from '../paging.ts';
import type { CandleHistory, Market } from '../types.ts';

/**
 * A channel follows one source at a time, but a query fills that source's holes from the next one. Once candles have
 * settled, this finds where the two came apart.
 */
export interface CrossCheck {
  noteSent(candle: Candle): void;
  /** The candles before `toMs`, and since the last call, that a query gives and subscribers were not sent. */
  findDifferences(toMs: number, call: Call): Promise<{ differences: Candle[]; provenance: readonly Provenance[] }>;
}

export function createCrossCheck(
  history: CandleHistory,
  market: Market,
  interval: Interval,
  startMs: number,
): CrossCheck {
  const sent = new Map<number, Candle>();
  let checkedToMs = startMs;

  function forgetBefore(timeMs: number): void {
    checkedToMs = Math.max(checkedToMs, timeMs);
    for (const openTimeMs of sent.keys()) if (openTimeMs < checkedToMs) sent.delete(openTimeMs);
  }

  return {
    noteSent(candle) {
      if (candle.closed) sent.set(candle.openTimeMs, candle);
    },
    async findDifferences(toMs, call) {
      forgetBefore(floorToGrid(GRIDS[interval], toMs, -MAX_CANDLES));
      if (toMs <= checkedToMs) return { differences: [], provenance: [] };
      const query = { market, interval, fromMs: checkedToMs, toMs, first: MAX_CANDLES };
      const { candles, provenance, warnings, freshUntilMs } = await history.page(query, call);
      const differences = candles.filter((candle) => {
        const own = sent.get(candle.openTimeMs);
        return candle.closed && !(own && sameValues(own, candle));
      });
      // An answer that may still change, as when a source is down, is asked for again.
      if (freshUntilMs === Number.POSITIVE_INFINITY) forgetBefore(toMs);
      else for (const candle of differences) sent.set(candle.openTimeMs, candle);
      // The latest gaps of a quiet market are always unconfirmed, but by now the older ones are not.
      if (warnings.every(({ code }) => code === 'GAP') && !provenance.some(({ stale }) => stale)) {
        forgetBefore(floorToGrid(GRIDS[interval], toMs - 2 * LAST_CHECK_AGE_MS));
      }
      return { differences, provenance };
    },
  };
}
