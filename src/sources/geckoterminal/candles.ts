import { type OnchainRef, refKey } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import type { SourceBar } from '../../domain/candle.ts';
import type { Clock } from '../../domain/clock.ts';
import { ceilToGrid, countPeriods, floorToGrid, GRIDS, INTERVALS, type Interval } from '../../domain/grid.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import type { Provenance, Sourced } from '../../domain/provenance.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS, type TimeRange } from '../../domain/time.ts';
import type { HttpClient } from '../../upstream/http.ts';
import type { CandleCapabilities, CandleWindow, OddRow, PoolSide } from '../shared/capabilities/candles.ts';
import type { Lookup } from '../shared/capabilities/onchain.ts';
import { FIRST_CANDLE_MS } from '../shared/coingecko/bar.ts';
import { hasNetwork } from '../shared/coingecko/values.ts';
import { badResponse } from '../shared/wire.ts';
import { SOURCE } from './errors.ts';
import { ohlcvEndpoint, TIMEFRAMES } from './ohlcv.ts';
import type { Access } from './plans.ts';

const MAX_ROWS = 1000;
/** Room for the row at the upper bound, and for open times that the vendor sends twice. */
const SPARE_ROWS = 10;
/** One call looks back six months at most, so a short reply says nothing about what lies before that. */
const MAX_SPAN_MS = 178 * DAY_MS;
const INDEXING_DELAY_MS = 15 * SECOND_MS;

interface Series {
  readonly pool: OnchainRef;
  readonly side: PoolSide;
  readonly interval: Interval;
}

export function poolCandles(
  http: HttpClient,
  access: Access,
  clock: Clock,
  pools: Lookup<PoolFacts>,
): CandleCapabilities['poolCandles'] {
  const fetchRows = ohlcvEndpoint(http);
  const fetchRemembered = ohlcvEndpoint(http, HOUR_MS);
  const intervals = INTERVALS.filter((interval) => TIMEFRAMES[interval] && (access.paid || interval !== 'SECOND_1'));
  const horizonMs = (interval: Interval): number =>
    access.historyMs === undefined ? 0 : ceilToGrid(GRIDS[interval], clock.now() - access.historyMs);

  /** The vendor's refusal, if it hides all before this time. One shared call settles that for every such window. */
  async function refusalBefore(series: Series, beforeMs: number, call: Call): Promise<Provenance | undefined> {
    if (beforeMs > horizonMs(series.interval)) return undefined;
    const hiddenMs = floorToGrid(GRIDS.DAY_1, horizonMs('DAY_1'), -2);
    const reply = await fetchRemembered({ ...series, interval: 'DAY_1', beforeMs: hiddenMs, limit: 1 }, call);
    return reply.value === null ? reply.provenance : undefined;
  }

  /** There is no lower bound to ask for, so this reads back from the end of the range until it has passed the start. */
  async function fetch(series: Series, range: TimeRange, call: Call): Promise<Sourced<CandleWindow>> {
    const bars: SourceBar[] = [];
    const oddRows: OddRow[] = [];
    const horizon = horizonMs(series.interval);
    let provenance = await refusalBefore(series, range.toMs, call);
    if (provenance) return { value: { bars, knownFromMs: horizon }, provenance };

    for (let toMs = range.toMs; ; ) {
      const limit = Math.min(MAX_ROWS, countPeriods(GRIDS[series.interval], { ...range, toMs }) + SPARE_ROWS);
      const reply = await fetchRows({ ...series, beforeMs: toMs > clock.now() ? undefined : toMs, limit }, call);
      provenance ??= reply.provenance;
      if (!reply.value) return { value: { bars, oddRows, knownFromMs: Math.max(toMs, horizon) }, provenance };

      bars.push(...reply.value.bars);
      oddRows.push(...reply.value.oddRows);
      const { sent, openTimesMs } = reply.value;
      const oldestMs = openTimesMs.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
      if (sent < limit || oldestMs <= range.fromMs) {
        const knownFromMs = Math.min(horizon, oldestMs);
        return { value: knownFromMs > range.fromMs ? { bars, oddRows, knownFromMs } : { bars, oddRows }, provenance };
      }
      if (oldestMs >= toMs) throw badResponse(SOURCE, 'a full page of candles from after the time that was asked for');
      toMs = oldestMs;
    }
  }

  async function findEarlier(series: Series, beforeMs: number, call: Call): Promise<number | null> {
    const grid = GRIDS[series.interval];
    if (await refusalBefore(series, beforeMs, call)) return floorToGrid(grid, beforeMs - 1);
    const { value: page } = await fetchRows({ ...series, beforeMs, limit: SPARE_ROWS }, call);
    if (!page) return floorToGrid(grid, beforeMs - 1);
    const earlier = page.openTimesMs.filter((timeMs) => timeMs < beforeMs);
    if (earlier.length > 0) return earlier.reduce((a, b) => Math.max(a, b));

    // No rows is the end of history only if the call could see back to the pool's creation.
    const seenFromMs = Math.min(beforeMs, Math.max(beforeMs - MAX_SPAN_MS, horizonMs(series.interval)));
    const [facts] = (await pools.load([series.pool], call)).value;
    return (facts?.createdAtMs ?? FIRST_CANDLE_MS) >= seenFromMs ? null : floorToGrid(grid, seenFromMs - 1);
  }

  return (pool, side) => {
    if (!hasNetwork(pool)) return null;
    return {
      source: SOURCE,
      id: `${refKey(pool)}:${side}`,
      intervals,
      pageSize: (interval) => Math.min(MAX_ROWS - SPARE_ROWS, Math.floor(MAX_SPAN_MS / GRIDS[interval].lengthMs)),
      startsAtMs: FIRST_CANDLE_MS,
      closeGraceMs: access.cachedMs + INDEXING_DELAY_MS,
      settleMs: 10 * MINUTE_MS,
      refreshMs: access.cachedMs / 2,
      fetch: (interval, range, call) => fetch({ pool, side, interval }, range, call),
      findEarlier: (interval, beforeMs, call) => findEarlier({ pool, side, interval }, beforeMs, call),
    };
  };
}
