import { boundedMap } from '../../domain/bounded-map.ts';
import type { Candle, SourceBar } from '../../domain/candle.ts';
import { contains } from '../../domain/ranges.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import { supersedes } from '../bar-order.ts';
import { isDroppedRowOf } from '../range-warnings.ts';
import { type IntervalSeries, isSameCandle, settledBefore, toCandle } from './interval-series.ts';
import { isFinal, type Phase, type Segment } from './segment.ts';
import type { SegmentCache } from './segment-cache.ts';

const MAX_SERIES = 20_000;
/** The least time that a push is kept after its period has settled. */
const KEPT_MS = 2 * MINUTE_MS;

/** Where no reply covers the periods around a push, it would make a rolled-up candle look fuller than it is. */
const TAKES_PUSHES: readonly Phase[] = ['recent', 'forming', 'unindexed'];

interface Push {
  candle: Candle;
  /** On the vendor's clock. */
  readonly atMs: number;
}

interface Pushed {
  /** By open time, in the order of their first push. */
  readonly pushes: Map<number, Push>;
  newestOpenMs: number;
  corrections: number;
}

/**
 * What the stream has sent out. Queries see it laid over what REST said, while the stream checks its pushes against
 * REST alone. A push never makes a range known: the periods around it may hold candles that nobody has seen.
 */
export interface LiveBars {
  /** True if it changed a settled candle. */
  note(target: IntervalSeries, bar: SourceBar): boolean;
  applyTo(target: IntervalSeries, segments: Segment[]): Segment[];
  /** Zero if there was no push. */
  newestOpenMs(target: IntervalSeries): number;
  /** Changes whenever a push alters a settled candle of the series. */
  corrections(target: IntervalSeries): number;
}

export function createLiveBars(cache: SegmentCache): LiveBars {
  const bySeries = boundedMap<Pushed>(MAX_SERIES);
  let corrections = 0;

  function remember(target: IntervalSeries, candle: Candle): Pushed {
    const atMs = target.clock.now();
    const known = bySeries.get(target.key) ?? { pushes: new Map(), newestOpenMs: 0, corrections: 0 };
    bySeries.set(target.key, known);
    known.pushes.set(candle.openTimeMs, { candle, atMs });
    known.newestOpenMs = Math.max(known.newestOpenMs, candle.openTimeMs);
    // Once a period has been settled for a while, no unsettled copy of it is still fresh.
    const forgetBeforeMs = settledBefore(target, atMs - Math.max(KEPT_MS, target.series.refreshMs));
    for (const openTimeMs of known.pushes.keys()) {
      if (openTimeMs >= forgetBeforeMs) break;
      known.pushes.delete(openTimeMs);
    }
    return known;
  }

  function correctSettled({ key, grid }: IntervalSeries, pushed: Candle): boolean {
    const { openTimeMs } = pushed;
    const [held] = cache.read(key, { fromMs: openTimeMs, toMs: openTimeMs + 1 });
    if (!held || !isFinal(held)) return false;
    const cached = held.candles.find((candle) => candle.openTimeMs === openTimeMs);
    // A gap that a push had filled would never be asked about again, and the push may be a late one.
    if (cached ? isSameCandle(cached, pushed) : held.phase === 'unconfirmed') return false;
    const others = held.candles.filter((candle) => candle !== cached);
    const corrected = { ...pushed, market: held.candles[0]?.market ?? pushed.market };
    const rangeWarnings = held.rangeWarnings?.filter(
      (range) => !isDroppedRowOf(grid, range, (ms) => ms === openTimeMs),
    );
    cache.replace(key, held, { ...held, rangeWarnings, candles: inOrder([...others, corrected]) });
    return true;
  }

  function merge({ market }: IntervalSeries, known: Pushed, segment: Segment): readonly Candle[] {
    const candles = new Map(segment.candles.map((candle) => [candle.openTimeMs, candle]));
    for (const [openTimeMs, push] of known.pushes) {
      if (!contains(segment, openTimeMs)) continue;
      const fetched = candles.get(openTimeMs);
      if (fetched && !standsAgainst(push, fetched, segment.asOfMs ?? 0)) continue;
      if (push.candle.market !== market) push.candle = { ...push.candle, market };
      candles.set(openTimeMs, push.candle);
    }
    return inOrder([...candles.values()]);
  }

  return {
    note(target, bar) {
      // Its stream has nothing but replies to go by, and a query's own may be later.
      if (target.series.revisable) return false;
      const candle = toCandle(target, bar, bar.closed === true);
      const known = remember(target, candle);
      if (!candle.closed || !correctSettled(target, candle)) return false;
      known.corrections = ++corrections;
      return true;
    },

    applyTo(target, segments) {
      const known = bySeries.peek(target.key);
      if (!known) return segments;
      return segments.map((segment) => {
        if (!TAKES_PUSHES.includes(segment.phase)) return segment;
        return { ...segment, candles: merge(target, known, segment) };
      });
    },

    newestOpenMs: (target) => bySeries.peek(target.key)?.newestOpenMs ?? 0,
    corrections: (target) => bySeries.peek(target.key)?.corrections ?? 0,
  };
}

/** REST and socket each lag the other at times. The stream has already weighed what a closed candle ends up as. */
function standsAgainst({ candle: pushed, atMs }: Push, fetched: Candle, asOfMs: number): boolean {
  if (isSameCandle(pushed, fetched)) return false;
  const held = { bar: pushed, closed: pushed.closed, atMs, corrected: pushed.closed };
  return !supersedes({ bar: fetched, closed: fetched.closed, atMs: asOfMs, via: 'reply' }, held);
}

function inOrder(candles: Candle[]): Candle[] {
  return candles.sort((a, b) => a.openTimeMs - b.openTimeMs);
}
