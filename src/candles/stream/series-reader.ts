import type { Runtime } from '../../config/runtime.ts';
import type { Call } from '../../domain/call.ts';
import type { RangeWarning, SourceBar } from '../../domain/candle.ts';
import { GatewayError } from '../../domain/errors.ts';
import { closeTimeOf, floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import { contains } from '../../domain/ranges.ts';
import type { TimeRange } from '../../domain/time.ts';
import type { CandleSeries } from '../../sources/shared/capabilities/candles.ts';
import type { CandleHistory, Market } from '../types.ts';
import { hasJumped } from '../vendor-time.ts';

/** One of a series' own intervals. */
export interface NativeSeries {
  /** Any market that the series serves. */
  readonly market: Market;
  readonly series: CandleSeries;
  readonly interval: Interval;
}

/** What REST said about a range. Times are the vendor's. */
export interface Reading extends TimeRange {
  /** The request was sent at or after this time. */
  readonly asOfMs: number;
  /** The source has seen all trading between these times, which lie in the range. */
  readonly knownFromMs: number;
  readonly knownToMs: number;
  /** No period of the range before this changes any more. */
  readonly settledToMs: number;
  /** Oldest first. Closed by the vendor's flag, or else once a later one shows or the grace has passed. */
  readonly bars: readonly SourceBar[];
  readonly warnings: readonly RangeWarning[];
}

export interface SeriesReader {
  readonly native: NativeSeries;
  /** Rejects if the source has lost the beginning of a bar that was forming in the last reading. */
  read(range: TimeRange, call: Call): Promise<Reading>;
  /** From the oldest period that may still change up to now. */
  readUnsettled(call: Call): Promise<Reading>;
  /** Whether the source's plan or retention hides the beginning of a period. A reading shows that as no rows. */
  hides(wanted: Interval, openTimeMs: number, call: Call): Promise<boolean>;
}

export function createSeriesReader(
  { clock, vendorClocks }: Runtime,
  history: CandleHistory,
  native: NativeSeries,
): SeriesReader {
  const { market, series, interval } = native;
  const vendorClock = vendorClocks.of(series.source);
  const grid = GRIDS[interval];
  let formingMs: number | undefined;

  async function hides(wanted: Interval, fromMs: number, call: Call): Promise<boolean> {
    const query = { market: { ...market, series: [series] }, interval: wanted, fromMs, toMs: fromMs + 1, first: 1 };
    const { candles, warnings } = await history.page(query, call);
    return candles.length === 0 && warnings.some(({ code }) => code === 'HISTORY_CUT');
  }

  async function read(range: TimeRange, call: Call): Promise<Reading> {
    const startMs = clock.now();
    const { candles, knownToMs, ...rest } = await history.readNative(market, series, interval, range, startMs, call);
    // With the offset as the reply has shown it.
    const asOfMs = Math.min(startMs, clock.now()) + vendorClock.offsetMs();
    if (formingMs !== undefined && contains(range, formingMs)) {
      const isGone = !candles.some(({ openTimeMs }) => openTimeMs === formingMs);
      if (isGone && (await hides(interval, formingMs, call))) throw outOfReach(series, interval);
    }
    call.signal.throwIfAborted();
    formingMs = candles.findLast(({ closed }) => !closed)?.openTimeMs;
    return { ...range, ...rest, asOfMs, knownToMs: Math.min(knownToMs, range.toMs), bars: candles };
  }

  async function readUnsettled(call: Call, mayRepeat = true): Promise<Reading> {
    const offsetMs = vendorClock.offsetMs();
    const toMs = closeTimeOf(grid, vendorClock.now());
    // One period more, which only a source that is behind cannot vouch for.
    const fromMs = floorToGrid(grid, vendorClock.now() - Math.max(series.settleMs, series.closeGraceMs), -1);
    const recent = await read({ fromMs, toMs }, call);
    // The reply may have shown that the vendor's present is elsewhere.
    if (mayRepeat && hasJumped(vendorClock.offsetMs(), offsetMs)) return readUnsettled(call, false);
    if (recent.knownToMs > fromMs) return recent;

    // An indexer that is behind has yet to deliver older periods, so the feed must start before its watermark.
    const earlierMs = Math.max(0, floorToGrid(grid, fromMs, -series.pageSize(interval)));
    const wider = await read({ fromMs: earlierMs, toMs }, call);
    if (wider.knownToMs <= earlierMs) throw tooFarBehind(series);
    return wider;
  }

  return { native, read, readUnsettled, hides };
}

function outOfReach({ source }: CandleSeries, interval: Interval): GatewayError {
  const message = `${source} no longer reaches back to the start of this ${interval} candle. Use a finer interval.`;
  return new GatewayError('UPSTREAM_UNAVAILABLE', message, { source, retryable: false });
}

export function tooFarBehind({ source }: CandleSeries): GatewayError {
  const message = `${source} is too far behind to stream this market without a gap. Subscribe again later.`;
  return new GatewayError('UPSTREAM_UNAVAILABLE', message, { source });
}
