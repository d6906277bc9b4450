import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { hull, overlaps, splitIntoWindows, uncovered } from '../../domain/ranges.ts';
import type { TimeRange } from '../../domain/time.ts';
import { createSharedWork } from '../shared-work.ts';
import { type IntervalSeries, isSameCandle } from './interval-series.ts';
import type { LiveBars } from './live-bars.ts';
import { candlesOf, clip, overlay, type Segment } from './segment.ts';
import type { SegmentCache } from './segment-cache.ts';
import type { SharedBlocks } from './shared-blocks.ts';
import { segmentsOfWindow } from './window-segments.ts';

/** A cached stretch up to this share of a page is fetched again, rather than paying for a call on each side of it. */
const BRIDGE_SHARE = 0.1;

interface Flight extends TimeRange {
  readonly startedAtMs: number;
  readonly priority: Call['priority'];
  join(call: Call): Promise<Segment[]>;
}

/** Fetches windows side by side into the cache. Reads that need the same time share one call. */
export interface WindowLoader {
  /** One promise per window, which may reach beyond `missing`. Joins only calls that started at or after `notBeforeMs`. */
  load(target: IntervalSeries, missing: readonly TimeRange[], call: Call, notBeforeMs?: number): Promise<Segment[]>[];
}

interface Parts {
  readonly clock: Clock;
  readonly cache: SegmentCache;
  readonly live: LiveBars;
  readonly shared: SharedBlocks | undefined;
}

export function createWindowLoader({ clock, cache, live, shared }: Parts): WindowLoader {
  const flights = new Map<string, Set<Flight>>();
  const share = createSharedWork<Segment[]>();
  let serial = 0;

  /** A candle that has not changed stays the same object, and so does all that is memoised for it. */
  function reusingCandles(target: IntervalSeries, fetched: Segment): Segment {
    const before = candlesOf(clip(cache.read(target.key, fetched), fetched));
    if (before.length === 0) return fetched;
    const byTime = new Map(before.map((candle) => [candle.openTimeMs, candle]));
    const candles = fetched.candles.map((candle) => {
      const known = byTime.get(candle.openTimeMs);
      return known?.market === target.market && isSameCandle(known, candle) ? known : candle;
    });
    return { ...fetched, candles };
  }

  async function fetchWindow(target: IntervalSeries, window: TimeRange, call: Call): Promise<Segment[]> {
    if (shared) await shared.adopt(target, window);
    const settled = clip(cache.read(target.key, window), window).filter(({ phase }) => phase === 'settled');
    const wanted = hull(uncovered(window, settled));
    if (!wanted) return settled;

    const reply = await target.series.fetch(target.interval, wanted, call);
    const fetched = segmentsOfWindow(target, wanted, reply, clock.now()).map((segment) =>
      reusingCandles(target, segment),
    );
    for (const segment of fetched) {
      cache.add(target.key, segment);
      if (segment.phase === 'settled') shared?.publish(target, segment);
    }
    return overlay(settled, fetched);
  }

  /** It takes off when it is first joined, and others can find it for as long as it is under way. */
  function planFlight(target: IntervalSeries, window: TimeRange, priority: Call['priority']): Flight {
    const key = String(serial++);
    const flight: Flight = { ...window, startedAtMs: clock.now(), priority, join: (call) => share(key, call, fly) };

    function fly(call: Call): Promise<Segment[]> {
      const airborne = flights.get(target.key) ?? new Set();
      flights.set(target.key, airborne.add(flight));
      const land = (): void => {
        if (airborne.delete(flight) && airborne.size === 0) flights.delete(target.key);
      };
      call.signal.addEventListener('abort', land);
      return fetchWindow(target, window, call).finally(land);
    }
    return flight;
  }

  /**
   * A call for the forming period tells the present as of its start, so it also serves a query that joins it after the
   * next period has begun, unless the stream has already shown a candle of that period.
   */
  function reachOf(target: IntervalSeries, flight: Flight): TimeRange {
    const isLatest = flight.toMs > flight.startedAtMs && live.newestOpenMs(target) < flight.toMs;
    return isLatest ? { fromMs: flight.fromMs, toMs: Number.POSITIVE_INFINITY } : flight;
  }

  return {
    load(target, missing, call, notBeforeMs) {
      const joined: Flight[] = [];
      let left = missing;
      for (const flight of flights.get(target.key) ?? []) {
        // Live work must not wait in the queue for queries.
        const isSlower = call.priority === 'live' && flight.priority !== 'live';
        if (isSlower || flight.startedAtMs < (notBeforeMs ?? 0)) continue;
        if (!left.some((range) => overlaps(range, flight))) continue;
        const reach = notBeforeMs === undefined ? reachOf(target, flight) : flight;
        left = left.flatMap((range) => uncovered(range, [reach]));
        joined.push(flight);
      }

      const started = windowsFor(target, left).map((window) => planFlight(target, window, call.priority));
      return [...joined, ...started].map((flight) => flight.join(call));
    },
  };
}

export function windowsFor({ series, interval, grid }: IntervalSeries, missing: readonly TimeRange[]): TimeRange[] {
  const pageSize = Math.max(1, series.pageSize(interval));
  return splitIntoWindows(grid, missing, pageSize, pageSize * BRIDGE_SHARE);
}
