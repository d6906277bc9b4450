import type { Call } from '../../../domain/call.ts';
import type { SourceBar } from '../../../domain/candle.ts';
import type { Clock } from '../../../domain/clock.ts';
import { badInput } from '../../../domain/errors.ts';
import { ceilToGrid, closeTimeOf, GRIDS, INTERVALS, type Interval } from '../../../domain/grid.ts';
import type { Sourced } from '../../../domain/provenance.ts';
import { MINUTE_MS, SECOND_MS, type TimeRange } from '../../../domain/time.ts';
import type { HttpClient, UpstreamRequest } from '../../../upstream/http.ts';
import type { CandleSeries, CandleWindow } from '../capabilities/candles.ts';
import { badResponse, decode } from '../wire.ts';
import type { Exchange, SeriesName } from './exchange.ts';
import type { Multiplexer } from './stream/multiplexer.ts';
import { errorFor } from './trouble.ts';

/** The latest row on record came 48 seconds after its period. */
const SETTLE_MS = 2 * MINUTE_MS;
const REFRESH_MS = 2 * SECOND_MS;

export function createSeriesFactory(
  exchange: Exchange,
  clock: Clock,
  http: HttpClient,
  stream: Multiplexer | null,
): (instrumentId: string) => CandleSeries {
  const { source, candles, startsAtMs, closeGraceMs } = exchange;
  const intervals = INTERVALS.filter((interval) => interval in exchange.intervals);

  // One unreadable row fails its window: left out, it would be remembered as a period without trades.
  const fetchBars = http.endpoint({
    request: (request: UpstreamRequest) => request,
    decode: ({ body }) => decode(source, candles.reply, body),
    classify(reply) {
      const trouble = exchange.readTrouble(reply, clock.now());
      return trouble && errorFor(exchange, trouble);
    },
  });

  function nameOf(instrumentId: string, interval: Interval): SeriesName {
    const intervalName = exchange.intervals[interval];
    if (intervalName === undefined) throw badInput(`${exchange.label} has no ${interval} candles of its own.`);
    return { instrumentId, interval, intervalName };
  }

  async function fetchWhole(name: SeriesName, range: TimeRange, call: Call): Promise<Sourced<SourceBar[]>> {
    const page = await fetchBars(candles.window(name, range, clock.now()), call);
    if (page.value.length !== candles.formerPageSize) return page;
    const rest = await Promise.all(sidesOf(page.value, name, range).map((side) => fetchWhole(name, side, call)));
    return { ...page, value: [page, ...rest].flatMap(({ value }) => value) };
  }

  async function fetchWindow(name: SeriesName, range: TimeRange, call: Call): Promise<Sourced<CandleWindow>> {
    const { value: bars, provenance } = await fetchWhole(name, range, call);
    const retentionMs = candles.retentionMs?.[name.interval] ?? Number.POSITIVE_INFINITY;
    const keptFromMs = clock.now() - retentionMs;
    if (range.fromMs >= keptFromMs) return { value: { bars }, provenance };
    return { value: { bars, knownFromMs: ceilToGrid(GRIDS[name.interval], keptFromMs) }, provenance };
  }

  async function findEarlier(name: SeriesName, beforeMs: number, call: Call): Promise<number | null> {
    for (const request of candles.newestBefore?.(name, beforeMs, clock.now()) ?? []) {
      const { value: bars } = await fetchBars(request, call);
      if (bars.length === 0) continue;
      const earlier = bars.map((bar) => bar.openTimeMs).filter((openTimeMs) => openTimeMs < beforeMs);
      if (earlier.length === 0) throw badResponse(source, 'it ignored the end of the range');
      return earlier.reduce((a, b) => Math.max(a, b));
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

/** The parts of the range before the oldest of the bars and after the newest. */
function sidesOf(bars: readonly SourceBar[], { interval }: SeriesName, { fromMs, toMs }: TimeRange): TimeRange[] {
  const times = bars.map((bar) => bar.openTimeMs).filter((timeMs) => timeMs >= fromMs && timeMs < toMs);
  if (times.length === 0) return [];
  const before = { fromMs, toMs: Math.min(...times) };
  const after = { fromMs: closeTimeOf(GRIDS[interval], Math.max(...times)), toMs };
  return [before, after].filter((side) => side.fromMs < side.toMs);
}
