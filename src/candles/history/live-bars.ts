import { LRUCache } from 'lru-cache';
import type { Bar, Candle, SourceBar } from '../../domain/candle.ts';
import type { Clock } from '../../domain/clock.ts';
import { compare } from '../../domain/decimal.ts';
import { contains } from '../../domain/ranges.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import { type IntervalSeries, isSameCandle, settledBefore, toCandle } from './interval-series.ts';
import type { Phase, Segment } from './segment.ts';
import type { SegmentCache } from './segment-cache.ts';

const MAX_SERIES = 20_000;
/** The least time that a push is kept after its period has settled. */
const KEPT_MS = 2 * MINUTE_MS;
/** How long a reply that shows less trading than a push is taken for lag rather than for a correction. */
const PATIENCE_MS = 30 * SECOND_MS;

/** Where no reply covers the periods around a push, it would make a rolled-up candle look fuller than it is. */
const TAKES_PUSHES: readonly Phase[] = ['recent', 'forming', 'unindexed'];

interface Push {
  candle: Candle;
  readonly atMs: number;
}

interface Feed {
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

export function createLiveBars(clock: Clock, cache: SegmentCache): LiveBars {
  const feeds = new LRUCache<string, Feed>({ max: MAX_SERIES });
  let corrections = 0;

  function remember(target: IntervalSeries, candle: Candle): Feed {
    const atMs = clock.now();
    const feed = feeds.get(target.key) ?? { pushes: new Map(), newestOpenMs: 0, corrections: 0 };
    feeds.set(target.key, feed);
    feed.pushes.set(candle.openTimeMs, { candle, atMs });
    feed.newestOpenMs = Math.max(feed.newestOpenMs, candle.openTimeMs);
    // Once a period has been settled for a while, no unsettled copy of it is still fresh.
    const forgetBeforeMs = settledBefore(target, atMs - Math.max(KEPT_MS, target.series.refreshMs));
    for (const openTimeMs of feed.pushes.keys()) {
      if (openTimeMs >= forgetBeforeMs) break;
      feed.pushes.delete(openTimeMs);
    }
    return feed;
  }

  function correctSettled({ key }: IntervalSeries, pushed: Candle): boolean {
    const { openTimeMs } = pushed;
    const [held] = cache.read(key, { fromMs: openTimeMs, toMs: openTimeMs + 1 });
    if (held?.phase !== 'settled') return false;
    const cached = held.candles.find((candle) => candle.openTimeMs === openTimeMs);
    if (cached && isSameCandle(cached, pushed)) return false;
    const others = held.candles.filter((candle) => candle !== cached);
    const corrected = { ...pushed, market: held.candles[0]?.market ?? pushed.market };
    cache.replace(key, held, { ...held, candles: inOrder([...others, corrected]) });
    return true;
  }

  function merge({ market }: IntervalSeries, feed: Feed, segment: Segment): readonly Candle[] {
    const fetchedAtMs = segment.provenance?.fetchedAtMs ?? 0;
    const candles = new Map(segment.candles.map((candle) => [candle.openTimeMs, candle]));
    for (const [openTimeMs, push] of feed.pushes) {
      if (!contains(segment, openTimeMs)) continue;
      const fetched = candles.get(openTimeMs);
      if (fetched && !overrules(push, fetched, fetchedAtMs)) continue;
      if (push.candle.market !== market) push.candle = { ...push.candle, market };
      candles.set(openTimeMs, push.candle);
    }
    return inOrder([...candles.values()]);
  }

  return {
    note(target, bar) {
      const candle = toCandle(target, bar, bar.closed === true);
      const feed = remember(target, candle);
      if (!candle.closed || !correctSettled(target, candle)) return false;
      feed.corrections = ++corrections;
      return true;
    },

    applyTo(target, segments) {
      const feed = feeds.peek(target.key);
      if (!feed) return segments;
      return segments.map((segment) => {
        if (!TAKES_PUSHES.includes(segment.phase)) return segment;
        return { ...segment, candles: merge(target, feed, segment) };
      });
    },

    newestOpenMs: (target) => feeds.peek(target.key)?.newestOpenMs ?? 0,
    corrections: (target) => feeds.peek(target.key)?.corrections ?? 0,
  };
}

/** Whether a push is a later state than a fetched candle. REST and socket each lag the other at times. */
function overrules({ candle: pushed, atMs }: Push, fetched: Candle, fetchedAtMs: number): boolean {
  if (isSameCandle(pushed, fetched)) return false;
  const isNewer = atMs >= fetchedAtMs;
  if (pushed.closed && (isNewer || !fetched.closed)) return true;
  if (tradedMore(pushed, fetched)) return fetchedAtMs < atMs + PATIENCE_MS;
  return isNewer && !fetched.closed && !tradedMore(fetched, pushed);
}

function tradedMore(a: Bar, b: Bar): boolean {
  const measure = a.volume !== null && b.volume !== null ? 'volume' : 'quoteVolume';
  const [mine, theirs] = [a[measure], b[measure]];
  return mine !== null && theirs !== null && compare(mine, theirs) > 0;
}

function inOrder(candles: Candle[]): Candle[] {
  return candles.sort((a, b) => a.openTimeMs - b.openTimeMs);
}
