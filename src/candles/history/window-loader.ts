import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { hull, overlaps, splitIntoWindows, uncovered } from '../../domain/ranges.ts';
import type { TimeRange } from '../../domain/time.ts';
import { createSharedWork } from '../shared-work.ts';
import type { LiveBars } from './live-bars.ts';
import { candlesOf, clip, overlay, type Segment } from './segment.ts';
import type { SegmentCache } from './segment-cache.ts';
import type { SharedBlocks } from './shared-blocks.ts';
import { isSameCandle, type Track } from './track.ts';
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
  load(track: Track, missing: readonly TimeRange[], call: Call, notBeforeMs?: number): Promise<Segment[]>[];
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
  function reusingCandles(track: Track, fetched: Segment): Segment {
    const before = candlesOf(clip(cache.read(track.key, fetched), fetched));
    if (before.length === 0) return fetched;
    const byTime = new Map(before.map((candle) => [candle.openTimeMs, candle]));
    const candles = fetched.candles.map((candle) => {
      const known = byTime.get(candle.openTimeMs);
      return known?.market === track.market && isSameCandle(known, candle) ? known : candle;
    });
    return { ...fetched, candles };
  }

  async function fetchWindow(track: Track, window: TimeRange, call: Call): Promise<Segment[]> {
    if (shared) await shared.adopt(track, window);
    const settled = clip(cache.read(track.key, window), window).filter(({ phase }) => phase === 'settled');
    const wanted = hull(uncovered(window, settled));
    if (!wanted) return settled;

    const reply = await track.series.fetch(track.interval, wanted, call);
    const fetched = segmentsOfWindow(track, wanted, reply, clock.now()).map((segment) =>
      reusingCandles(track, segment),
    );
    for (const segment of fetched) {
      cache.add(track.key, segment);
      if (segment.phase === 'settled') shared?.publish(track, segment);
    }
    return overlay(settled, fetched);
  }

  /** It takes off when it is first joined, and others can find it for as long as it is under way. */
  function planFlight(track: Track, window: TimeRange, priority: Call['priority']): Flight {
    const key = String(serial++);
    const flight: Flight = { ...window, startedAtMs: clock.now(), priority, join: (call) => share(key, call, fly) };

    function fly(call: Call): Promise<Segment[]> {
      const airborne = flights.get(track.key) ?? new Set();
      flights.set(track.key, airborne.add(flight));
      const land = (): void => {
        if (airborne.delete(flight) && airborne.size === 0) flights.delete(track.key);
      };
      call.signal.addEventListener('abort', land);
      return fetchWindow(track, window, call).finally(land);
    }
    return flight;
  }

  /**
   * A call for the forming period tells the present as of its start, so it also serves a query that joins it after the
   * next period has begun, unless the stream has already shown a candle of that period.
   */
  function reachOf(track: Track, flight: Flight): TimeRange {
    const isLatest = flight.toMs > flight.startedAtMs && live.newestOpenMs(track) < flight.toMs;
    return isLatest ? { fromMs: flight.fromMs, toMs: Number.POSITIVE_INFINITY } : flight;
  }

  return {
    load(track, missing, call, notBeforeMs) {
      const joined: Flight[] = [];
      let left = missing;
      for (const flight of flights.get(track.key) ?? []) {
        // Live work must not wait in the queue for queries.
        const isSlower = call.priority === 'live' && flight.priority !== 'live';
        if (isSlower || flight.startedAtMs < (notBeforeMs ?? 0)) continue;
        if (!left.some((range) => overlaps(range, flight))) continue;
        const reach = notBeforeMs === undefined ? reachOf(track, flight) : flight;
        left = left.flatMap((range) => uncovered(range, [reach]));
        joined.push(flight);
      }

      const started = windowsFor(track, left).map((window) => planFlight(track, window, call.priority));
      return [...joined, ...started].map((flight) => flight.join(call));
    },
  };
}

export function windowsFor({ series, interval, grid }: Track, missing: readonly TimeRange[]): TimeRange[] {
  const pageSize = Math.max(1, series.pageSize(interval));
  return splitIntoWindows(grid, missing, pageSize, pageSize * BRIDGE_SHARE);
}
