import type { Call } from '../../../domain/call.ts';
import { badInput } from '../../../domain/errors.ts';
import { ceilToGrid, closeTimeOf, floorToGrid, GRIDS, INTERVALS, type Interval } from '../../../domain/grid.ts';
import type { Sourced } from '../../../domain/provenance.ts';
import { MINUTE_MS, SECOND_MS, type TimeRange } from '../../../domain/time.ts';
import type { VendorClock } from '../../../domain/vendor-clock.ts';
import type { HttpClient, UpstreamRequest } from '../../../upstream/http.ts';
import { type DecodedBars, decodeBars } from '../bar-rows.ts';
import type { CandleSeries, CandleWindow } from '../capabilities/candles.ts';
import { badResponse, decode } from '../wire.ts';
import type { Exchange, SeriesName } from './exchange.ts';
import type { Multiplexer } from './stream/multiplexer.ts';

/** The latest row on record came 48 seconds after its period. */
const SETTLE_MS = 2 * MINUTE_MS;
const REFRESH_MS = 2 * SECOND_MS;

export function createSeriesFactory(
  exchange: Exchange,
  clock: VendorClock,
  http: HttpClient,
  stream: Multiplexer | null,
): (instrumentId: string) => CandleSeries {
  const { source, candles, startsAtMs, closeGraceMs } = exchange;
  const intervals = INTERVALS.filter((interval) => interval in exchange.intervals);

  const fetchBars = http.endpoint({
    request: (request: UpstreamRequest) => request,
    decode({ body }) {
      const rows = decode(source, candles.rows, body);
      // Of every row, since one that makes no candle still fills a page and shows that history goes on.
      const openTimesMs = rows.flatMap((row) => candles.bar.openTimeMs.safeParse(row).data ?? []);
      return { ...decodeBars(source, candles.bar, rows), openTimesMs, rowCount: rows.length };
    },
    classify: exchange.classify,
  });

  function nameOf(instrumentId: string, interval: Interval): SeriesName {
    const intervalName = exchange.intervals[interval];
    if (intervalName === undefined) throw badInput(`${exchange.label} has no ${interval} candles of its own.`);
    return { instrumentId, interval, intervalName };
  }

  async function fetchWhole(name: SeriesName, range: TimeRange, call: Call): Promise<Sourced<DecodedBars>> {
    const page = await fetchBars(candles.window(name, range, clock.now()), call);
    if (page.value.rowCount !== candles.formerPageSize) return page;
    const sides = sidesOf(page.value.openTimesMs, name, range);
    const pages = [page, ...(await Promise.all(sides.map((side) => fetchWhole(name, side, call))))];
    const bars = pages.flatMap(({ value }) => value.bars);
    return { ...page, value: { bars, oddRows: pages.flatMap(({ value }) => value.oddRows) } };
  }

  async function fetchWindow(name: SeriesName, range: TimeRange, call: Call): Promise<Sourced<CandleWindow>> {
    const { value, provenance } = await fetchWhole(name, range, call);
    const { bars, oddRows } = value;
    const keptFromMs = clock.now() - (candles.retentionMs?.[name.interval] ?? Number.POSITIVE_INFINITY);
    if (range.fromMs >= keptFromMs) return { value: { bars, oddRows }, provenance };
    return { value: { bars, oddRows, knownFromMs: ceilToGrid(GRIDS[name.interval], keptFromMs) }, provenance };
  }

  async function findEarlier(name: SeriesName, beforeMs: number, call: Call): Promise<number | null> {
    for (const request of candles.newestBefore?.(name, beforeMs, clock.now()) ?? []) {
      const { value } = await fetchBars(request, call);
      const times = value.openTimesMs;
      if (times.length === 0) continue;
      const earlier = times.filter((openTimeMs) => openTimeMs < beforeMs);
      if (earlier.length === 0) throw badResponse(source, 'it ignored the end of the range');
      return Math.max(...earlier);
    }
    return null;
  }

  return (id) => ({
    source,
    id,
    intervals,
    pageSize: () => candles.pageSize,
    startsAtMs,
    closeGraceMs,
    settleMs: SETTLE_MS,
    refreshMs: REFRESH_MS,
    fetch: async (interval, range, call) => fetchWindow(nameOf(id, interval), range, call),
    ...(candles.newestBefore && {
      findEarlier: async (interval, beforeMs, call) => findEarlier(nameOf(id, interval), beforeMs, call),
    }),
    ...(stream && {
      watch: (interval, listener) =>
        stream.watch(stream.protocol.candles, nameOf(id, interval), {
          onPush(bars) {
            for (const bar of bars) listener.onBar(bar);
          },
          onUp: () => listener.onUp(),
          onDown: listener.onDown.bind(listener),
        }),
    }),
  });
}

/** The parts of the range before the oldest of the rows and after the newest. */
function sidesOf(openTimesMs: readonly number[], { interval }: SeriesName, { fromMs, toMs }: TimeRange): TimeRange[] {
  const times = openTimesMs.filter((timeMs) => timeMs >= fromMs && timeMs < toMs);
  if (times.length === 0) return [];
  const before = { fromMs, toMs: floorToGrid(GRIDS[interval], Math.min(...times)) };
  const after = { fromMs: closeTimeOf(GRIDS[interval], Math.max(...times)), toMs };
  return [before, after].filter((side) => side.fromMs < side.toMs);
}
