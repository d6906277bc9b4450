import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import { closeTimeOf, floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import type { TimeRange } from '../../domain/time.ts';
import type { CandleSeries } from '../../sources/capabilities/candles.ts';
import type { CandleHistory, Market } from '../types.ts';
import type { Reading } from './ledger.ts';

/** One of a series' own intervals. */
export interface NativeSeries {
  /** Any market that the series serves. */
  readonly market: Market;
  readonly series: CandleSeries;
  readonly interval: Interval;
}

export interface SeriesReader {
  read(range: TimeRange, call: Call): Promise<Reading>;
  /** From the oldest period that may still change up to now. */
  readUnsettled(call: Call): Promise<Reading>;
}

export function createSeriesReader(
  clock: Clock,
  history: CandleHistory,
  { market, series, interval }: NativeSeries,
): SeriesReader {
  const grid = GRIDS[interval];

  async function read(range: TimeRange, call: Call): Promise<Reading> {
    const asOfMs = clock.now();
    const { candles, knownToMs } = await history.readNative(market, series, interval, range, asOfMs, call);
    call.signal.throwIfAborted();
    const spokenToMs = floorToGrid(grid, Math.min(candles.at(-1)?.openTimeMs ?? 0, knownToMs));
    const bars = candles.map((bar) => (bar.closed || bar.openTimeMs >= spokenToMs ? bar : { ...bar, closed: true }));
    return { ...range, asOfMs, knownToMs: Math.min(knownToMs, range.toMs), bars };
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

  return { read, readUnsettled };
}

export function tooFarBehind({ source }: CandleSeries): GatewayError {
  const message = `${source} is too far behind to stream this market without a gap. Subscribe again later.`;
  return new GatewayError('UPSTREAM_UNAVAILABLE', message, { source });
}
