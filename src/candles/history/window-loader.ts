import { boundedMap } from '../../domain/bounded-map.ts';
import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import type { GatewayError } from '../../domain/errors.ts';
import type { Sourced } from '../../domain/provenance.ts';
import { hull, overlaps, splitIntoWindows, uncovered } from '../../domain/ranges.ts';
import { MINUTE_MS, type TimeRange } from '../../domain/time.ts';
import type { CandleWindow } from '../../sources/shared/capabilities/candles.ts';
import { createSharedWork } from '../shared-work.ts';
import { hasJumped } from '../vendor-time.ts';
import { confirm } from './confirmation.ts';
import { isFresh } from './freshness.ts';
import { type IntervalSeries, isSameCandle } from './interval-series.ts';
import type { LiveBars } from './live-bars.ts';
import type { OuterEdges } from './outer-edges.ts';
import { candlesOf, clip, isFinal, isUnknownMarket, overlay, type Segment } from './segment.ts';
import type { SegmentCache } from './segment-cache.ts';
import type { SharedBlocks } from './shared-blocks.ts';
import type { TradingSpans } from './trading-spans.ts';
import { segmentsOfWindow } from './window-segments.ts';

/** A cached stretch up to this share of a page is fetched again, rather than paying for a call on each side of it. */
const BRIDGE_SHARE = 0.1;
const MAX_REFUSALS = 10_000;
/** Short, because a source can come to know a market at any time. */
const REFUSAL_LIFETIME_MS = MINUTE_MS / 2;

interface Load extends TimeRange {
  readonly startedAtMs: number;
  readonly clockOffsetMs: number;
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
  readonly spans: TradingSpans;
  readonly edges: OuterEdges;
  readonly shared: SharedBlocks | undefined;
}

export function createWindowLoader({ clock, cache, live, spans, edges, shared }: Parts): WindowLoader {
  const loads = new Map<string, Set<Load>>();
  const share = createSharedWork<Segment[]>();
  /** Without these, every viewer of a market that a source does not know would cost it a call. */
  const refusals = boundedMap<{ error: GatewayError; atMs: number }>(MAX_REFUSALS);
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

  async function fetchReply(target: IntervalSeries, window: TimeRange, call: Call): Promise<Sourced<CandleWindow>> {
    const key = `${target.key} ${target.series.coverageChanges?.()}`;
    const refusal = refusals.get(key);
    if (refusal && Math.abs(clock.now() - refusal.atMs) < REFUSAL_LIFETIME_MS) throw refusal.error;
    try {
      return await target.series.fetch(target.interval, window, call);
    } catch (error) {
      if (isUnknownMarket(error)) refusals.set(key, { error, atMs: clock.now() });
      throw error;
    }
  }

  async function fetchWindow(target: IntervalSeries, window: TimeRange, call: Call): Promise<Segment[]> {
    if (shared) await shared.adopt(target, window);
    const held = (): Segment[] => clip(cache.read(target.key, window), window);
    const fresh = held().filter((segment) => isFinal(segment) && isFresh(target, segment, clock.now()));
    const final = edges.checked(target, fresh);
    const wanted = hull(uncovered(window, final));
    if (!wanted) return final;

    const asked = edges.widen(target, wanted, held());
    const reply = await fetchReply(target, asked, call);
    const { bars, oddRows = [] } = reply.value;
    const rowless = bars.length + oddRows.length === 0 ? edges.judgeRowless(target, asked) : undefined;
    const unconfirmed = held().filter(({ phase }) => phase === 'unconfirmed');
    const fetched = segmentsOfWindow(target, wanted, reply, clock.now()).flatMap((segment) =>
      confirm(target, reusingCandles(target, { ...segment, rowless }), unconfirmed),
    );
    for (const segment of fetched) {
      cache.add(target.key, segment);
      spans.note(target, segment.candles);
    }
    const toShare = hull(fetched.filter(isFinal));
    if (toShare) shared?.publish(target, toShare);
    return overlay(
      final.filter(({ phase }) => phase === 'settled'),
      overlay(fetched, final),
    );
  }

  /** It starts when it is first joined, and others can find it for as long as it is under way. */
  function planLoad(target: IntervalSeries, window: TimeRange, priority: Call['priority']): Load {
    const key = String(serial++);
    const load: Load = {
      ...window,
      startedAtMs: clock.now(),
      clockOffsetMs: target.clock.offsetMs(),
      priority,
      join: (call) => share(key, call, run),
    };

    function run(call: Call): Promise<Segment[]> {
      const running = loads.get(target.key) ?? new Set();
      loads.set(target.key, running.add(load));
      const forget = (): void => {
        if (running.delete(load) && running.size === 0) loads.delete(target.key);
      };
      call.signal.addEventListener('abort', forget);
      return fetchWindow(target, window, call).finally(forget);
    }
    return load;
  }

  /**
   * A call for the forming period tells the present as of its start, so it also serves a query that joins it after the
   * next period has begun, unless the stream has already shown a candle of that period.
   */
  function reachOf(target: IntervalSeries, load: Load): TimeRange {
    const isLatest = load.toMs > load.startedAtMs + target.clock.offsetMs() && live.newestOpenMs(target) < load.toMs;
    return isLatest ? { fromMs: load.fromMs, toMs: Number.POSITIVE_INFINITY } : load;
  }

  return {
    load(target, missing, call, notBeforeMs) {
      const joined: Load[] = [];
      let left = missing;
      for (const load of loads.get(target.key) ?? []) {
        // Live work must not wait in the queue for queries.
        const isSlower = call.priority === 'live' && load.priority !== 'live';
        const isOlder = load.startedAtMs < (notBeforeMs ?? 0) || hasJumped(target.clock.offsetMs(), load.clockOffsetMs);
        if (isSlower || isOlder) continue;
        if (!left.some((range) => overlaps(range, load))) continue;
        const reach = notBeforeMs === undefined ? reachOf(target, load) : load;
        left = left.flatMap((range) => uncovered(range, [reach]));
        joined.push(load);
      }

      const started = windowsFor(target, left).map((window) => planLoad(target, window, call.priority));
      return [...joined, ...started].map((load) => load.join(call));
    },
  };
}

export function windowsFor({ series, interval, grid }: IntervalSeries, missing: readonly TimeRange[]): TimeRange[] {
  const pageSize = Math.max(1, series.pageSize(interval));
  return splitIntoWindows(grid, missing, pageSize, pageSize * BRIDGE_SHARE);
}
