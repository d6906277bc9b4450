import { LRUCache } from 'lru-cache';
import type { Bar, Candle, SourceBar } from '../../domain/candle.ts';
import type { Clock } from '../../domain/clock.ts';
import { compare } from '../../domain/decimal.ts';
import type { Interval } from '../../domain/grid.ts';
import { contains } from '../../domain/ranges.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import type { CandleSeries } from '../../sources/capabilities/candles.ts';
import { candlesOf, type Segment } from './segment.ts';
import type { SegmentCache } from './segment-cache.ts';
import { settledBefore, type Track, toCandle, trackOf } from './track.ts';

const MAX_TRACKS = 20_000;
/** Longer than any fetch takes, so that one which was under way during a push still finds it. */
const KEEP_MS = 2 * MINUTE_MS;

interface Push {
  readonly bar: SourceBar;
  readonly atMs: number;
  readonly serial: number;
}

interface Feed {
  /** By open time, in the order of their first push. */
  readonly pushes: Map<number, Push>;
  latest: Push;
  corrections: number;
}

/**
 * What the stream has sent out. A push updates ranges that are cached and is merged into those fetched later, but
 * never makes a range known by itself: the periods around it may hold candles that nobody has seen.
 */
export interface LiveBars {
  /** Gives the cached segment that it changed, if any. */
  note(series: CandleSeries, interval: Interval, bar: SourceBar): Segment | undefined;
  /** Call it as a fetch starts, and pass each fetched segment through the result: no candle then steps back. */
  reconciler(track: Track): (fetched: Segment) => Segment;
  /** The open time of the latest push, while the track is being streamed. */
  streamingAt(track: Track): number | undefined;
  /** Changes whenever a push alters a settled candle of the track. */
  corrections(track: Track): number;
}

export function createLiveBars(clock: Clock, cache: SegmentCache): LiveBars {
  const feeds = new LRUCache<string, Feed>({ max: MAX_TRACKS });
  let serial = 0;

  function remember(track: Track, bar: SourceBar): Feed {
    const push = { bar, atMs: clock.now(), serial: ++serial };
    const feed = feeds.get(track.key) ?? { pushes: new Map<number, Push>(), latest: push, corrections: 0 };
    feeds.set(track.key, feed);
    feed.pushes.set(bar.openTimeMs, push);
    if (bar.openTimeMs >= feed.latest.bar.openTimeMs) feed.latest = push;
    const settledMs = settledBefore(track, push.atMs);
    for (const [openTimeMs, { atMs }] of feed.pushes) {
      if (openTimeMs >= settledMs || atMs > push.atMs - KEEP_MS) break;
      feed.pushes.delete(openTimeMs);
    }
    return feed;
  }

  return {
    note(series, interval, bar) {
      // The reader relabels candles for its market, so one without neighbours needs no label yet.
      const track = trackOf('', series, interval);
      const feed = remember(track, bar);
      const [held] = cache.read(track.key, { fromMs: bar.openTimeMs, toMs: bar.openTimeMs + 1 });
      if (!held || held.phase === 'cut' || (held.phase === 'settled' && !bar.closed)) return undefined;
      const pushed = toCandle({ market: held.candles[0]?.market ?? '', interval }, bar, bar.closed === true);
      const cached = held.candles.find(({ openTimeMs }) => openTimeMs === bar.openTimeMs);
      if (cached && laterState(cached, pushed) === cached) return undefined;
      const patched = { ...held, candles: inOrder([...held.candles.filter((candle) => candle !== cached), pushed]) };
      cache.replace(track.key, held, patched);
      if (held.phase === 'settled') feed.corrections = serial;
      return patched;
    },

    reconciler(track) {
      const startSerial = serial;
      return (fetched) => {
        if (fetched.phase === 'cut') return fetched;
        const settled = fetched.phase === 'settled';
        const pushes = [...(feeds.peek(track.key)?.pushes.values() ?? [])].filter(({ bar }) =>
          contains(fetched, bar.openTimeMs),
        );
        const cached = candlesOf(cache.read(track.key, fetched));
        if (pushes.length === 0 && cached.length === 0) return fetched;

        const candles = new Map(fetched.candles.map((candle) => [candle.openTimeMs, candle]));
        for (const push of pushes) {
          const isNewer = push.serial > startSerial || push.atMs > (fetched.provenance?.fetchedAtMs ?? 0);
          if (settled && !(isNewer && push.bar.closed)) continue;
          const pushed = toCandle(track, push.bar, push.bar.closed === true);
          const other = candles.get(pushed.openTimeMs) ?? pushed;
          candles.set(pushed.openTimeMs, isNewer ? laterState(other, pushed) : laterState(pushed, other));
        }
        for (const before of cached) {
          const now = candles.get(before.openTimeMs);
          if (!now || before.market !== track.market) continue;
          // An unchanged candle stays the same object, and a closed one does not open again.
          if (isSame(before, now) || (before.closed && !now.closed)) candles.set(before.openTimeMs, before);
        }
        return { ...fetched, candles: inOrder([...candles.values()]) };
      };
    },

    corrections: (track) => feeds.peek(track.key)?.corrections ?? 0,

    streamingAt(track) {
      const latest = feeds.peek(track.key)?.latest;
      return latest && latest.atMs > clock.now() - KEEP_MS ? latest.bar.openTimeMs : undefined;
    },
  };
}

/** The state learnt last, unless it is plainly behind: REST and socket each lag the other at times. */
function laterState(first: Candle, last: Candle): Candle {
  if (first.closed !== last.closed) return first.closed ? first : last;
  return isSame(first, last) || (!first.closed && tradedMore(first, last)) ? first : last;
}

function tradedMore(a: Bar, b: Bar): boolean {
  const measure = a.volume !== null && b.volume !== null ? 'volume' : 'quoteVolume';
  const [mine, theirs] = [a[measure], b[measure]];
  return mine !== null && theirs !== null && compare(mine, theirs) > 0;
}

const VALUES = [
  'open',
  'high',
  'low',
  'close',
  'volume',
  'quoteVolume',
  'trades',
  'fundingRate',
  'openInterest',
  'closed',
] as const;

function isSame(a: Candle, b: Candle): boolean {
  return VALUES.every((name) => a[name] === b[name]);
}

function inOrder(candles: Candle[]): Candle[] {
  return candles.sort((a, b) => a.openTimeMs - b.openTimeMs);
}
