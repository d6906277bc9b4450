import { LRUCache } from 'lru-cache';
import type { OnchainRef } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import { GatewayError } from '../../domain/errors.ts';
import { floorToGrid, GRIDS } from '../../domain/grid.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { VendorClock } from '../../domain/vendor-clock.ts';
import type { DecodedBars } from '../shared/bar-rows.ts';
import type { CandleWindow } from '../shared/capabilities/candles.ts';
import { FIRST_CANDLE_MS } from '../shared/coingecko/bar.ts';
import { SOURCE } from './envelope.ts';
import { seriesKey } from './naming.ts';
import type { OhlcvReader, WindowRequest } from './ohlcv.ts';
import type { Registrations } from './registrations.ts';

// K-Line has candles only for the time in which it collected a pool, and answers for any other with an empty list.

const MAX_SERIES = 10_000;

interface Coverage extends Pick<CandleWindow, 'knownFromMs' | 'knownFromReason' | 'knownToMs'> {
  readonly warnings?: readonly Warning[];
}

const NO_CANDLE_YET: Warning = {
  code: 'NOT_INDEXED',
  message:
    'K-Line has no candle at all for this side of the pool, so it probably does not collect it. An admin can start it ' +
    'with `registerPool` and then `activatePool`.',
  source: SOURCE,
};

/** Tells which part of a window K-Line collected. Rejects with `UNKNOWN_MARKET` if it never collected the series. */
export type CoverageReader = (
  pool: OnchainRef,
  request: WindowRequest,
  rows: DecodedBars,
  call: Call,
) => Promise<Coverage>;

function notCollected(remedy = '`registerPool` and then `activatePool`'): GatewayError {
  const message = `K-Line does not collect this side of the pool. An admin can start it with ${remedy}.`;
  return new GatewayError('UNKNOWN_MARKET', message, { source: SOURCE });
}

function openTimesOf({ bars, oddRows }: DecodedBars): number[] {
  return [...bars, ...oddRows].flatMap(({ openTimeMs }) => openTimeMs ?? []);
}

export function coverageReader(
  readOhlcv: OhlcvReader,
  registrations: Registrations,
  clock: VendorClock,
): CoverageReader {
  /** The open time of the earliest candle seen of a series, at any interval. */
  const earliestSeen = new LRUCache<string, number>({ max: MAX_SERIES });
  const firstDays = new LRUCache<string, number>({ max: MAX_SERIES });

  /** Needs no operator route, since all the days that there are fit into one reply. Infinite if there is none. */
  async function firstDayOf({ series }: WindowRequest, call: Call): Promise<number> {
    const key = seriesKey(series);
    const known = firstDays.get(key);
    if (known !== undefined) return known;
    const range = { fromMs: FIRST_CANDLE_MS, toMs: floorToGrid(GRIDS.DAY_1, clock.now(), 1) };
    const firstMs = Math.min(...openTimesOf((await readOhlcv({ series, interval: 'DAY_1', range }, call)).value));
    if (Number.isFinite(firstMs)) firstDays.set(key, firstMs);
    return firstMs;
  }

  return async (pool, request, rows, call) => {
    const { series, interval, range } = request;
    const [key, grid, times] = [seriesKey(series), GRIDS[interval], openTimesOf(rows)];
    const earliestMs = Math.min(earliestSeen.get(key) ?? Number.POSITIVE_INFINITY, ...times);
    if (Number.isFinite(earliestMs)) earliestSeen.set(key, earliestMs);

    const latestMs = Math.max(...times);
    const reachesStart = times.some((timeMs) => timeMs <= range.fromMs);
    const reachesEnd = latestMs >= floorToGrid(grid, Math.min(range.toMs, clock.now()), -1);
    if (reachesStart && reachesEnd) return {};

    const registration = await registrations.find(pool, series.token, call);
    const { active = true, trackingId, createdAtMs, updatedAtMs } = registration ?? {};
    const hasCandles = Number.isFinite(earliestMs);
    if (!hasCandles && registration === null) throw notCollected();
    const wasNeverActive = !active && updatedAtMs === createdAtMs;
    if (!hasCandles && wasNeverActive) throw notCollected(`\`activatePool(trackingId: ${trackingId})\``);

    const startMs = reachesStart
      ? range.fromMs
      : Math.min(earliestMs, createdAtMs ?? (await firstDayOf(request, call)));
    if (!Number.isFinite(startMs)) {
      // It may also have been activated just now, so this is no error.
      const knownFromMs = floorToGrid(grid, clock.now(), 1);
      return { knownFromMs, knownFromReason: 'it has collected none yet', warnings: [NO_CANDLE_YET] };
    }
    // The candle in which it began is only a part, but it is K-Line's to give.
    const knownFromMs = floorToGrid(grid, Math.min(startMs, clock.now()));
    const hasStopped = !active && updatedAtMs !== undefined && latestMs <= updatedAtMs;
    return {
      knownFromMs: knownFromMs > range.fromMs ? knownFromMs : undefined,
      knownFromReason: 'it began to collect this pool then',
      knownToMs: hasStopped ? updatedAtMs : undefined,
    };
  };
}
