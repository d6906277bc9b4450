import type { Runtime } from '../../config/runtime.ts';
import type { Call } from '../../domain/call.ts';
import type { Candle } from '../../domain/candle.ts';
import { GatewayError, isOutage } from '../../domain/errors.ts';
import { intersect, isEmpty, uncovered } from '../../domain/ranges.ts';
import type { TimeRange } from '../../domain/time.ts';
import { isFresh } from './freshness.ts';
import { type IntervalSeries, lifespan } from './interval-series.ts';
import type { LiveBars } from './live-bars.ts';
import type { OuterEdges } from './outer-edges.ts';
import { clip, failedSegment, isFinal, overlay, type Segment, skipped } from './segment.ts';
import type { SegmentCache } from './segment-cache.ts';
import type { WindowLoader } from './window-loader.ts';

/** Reads an interval that the source has, from the cache where it can. Ranges lie on the grid. */
export interface NativeReader {
  /** With the stream's pushes. While the source is down it answers from expired segments, marked stale. */
  read(target: IntervalSeries, range: TimeRange, call: Call): Promise<Segment[]>;
  /** Without pushes. What is not final is fetched at or after `notBeforeMs`. Never stale. */
  readFresh(target: IntervalSeries, range: TimeRange, notBeforeMs: number, call: Call): Promise<Segment[]>;
  /** What `read` would have to fetch. */
  missing(target: IntervalSeries, range: TimeRange): TimeRange[];
}

export function createNativeReader(
  { clock, meter }: Runtime,
  cache: SegmentCache,
  loader: WindowLoader,
  live: LiveBars,
  edges: OuterEdges,
): NativeReader {
  /** A token's market can share the series of a pool's, and a candle names its market. */
  const relabelled = new WeakMap<Candle, Candle>();

  function relabel(candle: Candle, market: string): Candle {
    let copy = relabelled.get(candle);
    if (copy?.market !== market) {
      copy = { ...candle, market };
      relabelled.set(candle, copy);
    }
    return copy;
  }

  function labelled({ market }: IntervalSeries, segments: readonly Segment[]): Segment[] {
    return segments.map((segment) =>
      (segment.candles[0]?.market ?? market) === market
        ? segment
        : { ...segment, candles: segment.candles.map((candle) => relabel(candle, market)) },
    );
  }

  function lookUp(target: IntervalSeries, asked: TimeRange, notBeforeMs = 0): { range: TimeRange; held: Segment[] } {
    const nowMs = clock.now();
    // The stream may know of periods that a clock which was set back has yet to reach.
    const range = intersect(asked, notBeforeMs > 0 ? { ...lifespan(target), toMs: asked.toMs } : lifespan(target));
    const answers = (segment: Segment): boolean => isFresh(target, segment, nowMs, notBeforeMs);
    const held = isEmpty(range) ? [] : clip(cache.read(target.key, range).filter(answers), range);
    return { range, held: edges.checked(target, held) };
  }

  async function read(target: IntervalSeries, asked: TimeRange, call: Call, notBeforeMs?: number): Promise<Segment[]> {
    const { range, held } = lookUp(target, asked, notBeforeMs);
    const missing = uncovered(range, held);
    meter.cacheLookup('candles', missing.length === 0);
    if (missing.length === 0) return labelled(target, held);

    call.signal.throwIfAborted();
    // Every window is awaited, so that one failure does not cancel those that a retry will find cached.
    const outcomes = await Promise.allSettled(loader.load(target, missing, call, notBeforeMs));
    let segments = held;
    const errors: unknown[] = [];
    for (const outcome of outcomes) {
      if (outcome.status === 'rejected') errors.push(outcome.reason);
      else segments = overlay(segments, clip(outcome.value, range));
    }
    if (errors.length === 0) return labelled(target, segments);

    call.signal.throwIfAborted();
    const error = errors.find((candidate) => !isOutage(candidate)) ?? errors[0];
    if (notBeforeMs !== undefined || !isOutage(error)) throw error;
    return labelled(target, overlay(segments, whileDown(target, uncovered(range, segments), error)));
  }

  /** Stands in for ranges that could not be fetched, or throws if nothing of them was ever known. */
  function whileDown(target: IntervalSeries, ranges: readonly TimeRange[], error: GatewayError): Segment[] {
    const toStale = (segment: Segment): Segment => ({
      ...segment,
      expiresAtMs: 0,
      // Final candles are as good as ever, and only the second look at their gaps has to wait.
      provenance: segment.provenance && { ...segment.provenance, stale: !isFinal(segment) },
    });
    const standIns = ranges.flatMap((range) => clip(cache.read(target.key, range), range)).map(toStale);

    const newest = cache.newest(target.key);
    const last = ranges.at(-1);
    const wasCurrent = newest?.phase === 'forming' || newest?.phase === 'unindexed';
    // A range in the middle of the outage is just unknown. One at either end of it leads to the last known candles.
    const leadsBack =
      last && (last.fromMs <= (newest?.toMs ?? 0) || last.toMs > target.clock.now() - target.grid.lengthMs);
    if (wasCurrent && leadsBack && last.toMs > newest.toMs) {
      const range = { fromMs: Math.max(last.fromMs, newest.toMs), toMs: last.toMs };
      const behind = { phase: 'behind', candles: [], warnings: [skipped(error)], resumesAtMs: newest.toMs } as const;
      standIns.push(toStale({ ...newest, ...range, ...behind, error }));
    }

    if (standIns.length === 0) throw error;
    return overlay(
      standIns,
      ranges.map((range) => failedSegment(range, error)),
    );
  }

  return {
    read: async (target, range, call) => edges.warned(target, live.applyTo(target, await read(target, range, call))),

    async readFresh(target, range, notBeforeMs, call) {
      const isOld = (segment: Segment): boolean =>
        !isFinal(segment) && (segment.provenance?.fetchedAtMs ?? 0) < notBeforeMs;
      let segments = await read(target, range, call, notBeforeMs);
      // The HTTP client may have answered with an equal request that was already under way.
      if (notBeforeMs <= clock.now() && segments.some(isOld)) segments = await read(target, range, call, notBeforeMs);
      if (!segments.some(({ provenance }) => provenance?.stale)) return segments;
      const { source } = target.series;
      throw new GatewayError('UPSTREAM_UNAVAILABLE', `${source} cannot be reached. Try again shortly.`, { source });
    },

    missing(target, asked) {
      const { range, held } = lookUp(target, asked);
      return uncovered(range, held);
    },
  };
}
