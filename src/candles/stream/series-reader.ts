import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import { closeTimeOf, floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import { contains } from '../../domain/ranges.ts';
import type { TimeRange } from '../../domain/time.ts';
import type { CandleSeries } from '../../sources/shared/capabilities/candles.ts';
import type { CandleHistory, Market } from '../types.ts';
import type { Reading } from './reconciler.ts';

/** One of a series' own intervals. */
export interface NativeSeries {
  /** Any market that the series serves. */
  readonly market: Market;
  readonly series: CandleSeries;
  readonly interval: Interval;
}

export interface SeriesReader {
  /** Rejects if the source has lost the beginning of a bar that was forming in the last reading. */
  read(range: TimeRange, call: Call): Promise<Reading>;
  /** From the oldest period that may still change up to now. */
  readUnsettled(call: Call): Promise<Reading>;
  /** Whether the source's plan or retention hides the beginning of a period. A reading shows that as no rows. */
  hides(wanted: Interval, openTimeMs: number, call: Call): Promise<boolean>;
}

export function createSeriesReader(
  clock: Clock,
  history: CandleHistory,
  { market, series, interval }: NativeSeries,
): SeriesReader {
  const grid = GRIDS[interval];
  let formingMs: number | undefined;

  async function hides(wanted: Interval, fromMs: number, call: Call): Promise<boolean> {
    const query = { market: { ...market, series: [series] }, interval: wanted, fromMs, toMs: fromMs + 1, first: 1 };
    const { candles, warnings } = await history.page(query, call);
    return candles.length === 0 && warnings.some(({ code }) => code === 'HISTORY_CUT');
  }

  async function read(range: TimeRange, call: Call): Promise<Reading> {
    const asOfMs = clock.now();
    const { candles, knownToMs } = await history.readNative(market, series, interval, range, asOfMs, call);
    if (formingMs !== undefined && contains(range, formingMs)) {
      const isGone = !candles.some(({ openTimeMs }) => openTimeMs === formingMs);
      if (isGone && (await hides(interval, formingMs, call))) throw outOfReach(series, interval);
    }
    call.signal.throwIfAborted();
    formingMs = candles.findLast(({ closed }) => !closed)?.openTimeMs;
    return { ...range, asOfMs, knownToMs: Math.min(knownToMs, range.toMs), bars: candles };
  }

  async function readUnsettled(call: Call): Promise<Reading> {
    const toMs = closeTimeOf(grid, clock.now());
    // One period more, which only a source that is behind cannot vouch for.
    const fromMs = floorToGrid(grid, clock.now() - Math.max(series.settleMs, series.closeGraceMs), -1);
    const recent = await read({ fromMs, toMs }, call);
    if (recent.knownToMs > fromMs) return recent;

    // An indexer that is behind has yet to deliver older periods, so the feed must start before its watermark.
    const earlierMs = Math.max(0, floorToGrid(grid, fromMs, -series.pageSize(interval)));
    const wider = await read({ fromMs: earlierMs, toMs }, call);
    if (wider.knownToMs <= earlierMs) throw tooFarBehind(series);
    return wider;
  }

  return { read, readUnsettled, hides };
}

function outOfReach({ source }: CandleSeries, interval: Interval): GatewayError {
  const message = `${source} no longer reaches back to the start of this ${interval} candle. Use a finer interval.`;
  return new GatewayError('UPSTREAM_UNAVAILABLE', message, { source, retryable: false });
}

export function tooFarBehind({ source }: CandleSeries): GatewayError {
  const message = `${source} is too far behind to stream this market without a gap. Subscribe again later.`;
  return new GatewayError('UPSTREAM_UNAVAILABLE', message, { source });
}
