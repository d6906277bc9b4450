import { boundedMap } from '../../domain/bounded-map.ts';
import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import { closeTimeOf, countPeriods, GRIDS, INTERVALS } from '../../domain/grid.ts';
import { intersect, isEmpty, periodsTouching, union } from '../../domain/ranges.ts';
import { DAY_MS, MINUTE_MS, type TimeRange } from '../../domain/time.ts';
import { droppedPeriods } from '../range-warnings.ts';
import { createSharedWork } from '../shared-work.ts';
import { nextCheckMs } from './confirmation.ts';
import { type IntervalSeries, type IntervalSeriesOf, lifespan, settledBefore } from './interval-series.ts';
import type { NativeReader } from './native-reader.ts';
import { isOver, rangeWarningsOf, type Segment } from './segment.ts';
import type { TradingSpans } from './trading-spans.ts';
import type { Direction } from './view.ts';

const MAX_ANSWERS = 10_000;
const ANSWER_LIFETIME_MS = 60 * MINUTE_MS;
/** The most pages of a coarser interval that one jump reads. */
const GUIDE_PAGES = 4;
/** A shorter silence is more likely a lull or an outage than the edge of history. */
const LONG_SILENCE_PERIODS = 100;
const FOREVER = Number.POSITIVE_INFINITY;

export interface Skip {
  /** What is left of the search. */
  readonly left: TimeRange;
  /** Until when the rest counts as empty. */
  readonly expiresAtMs: number;
}

interface Search {
  readonly rest: TimeRange;
  readonly searched: TimeRange;
  readonly direction: Direction;
}

/** `View.skipEmpty` for a native series. Years without a trade then cost a call or two, not thousands. */
export type SkipEmpty = (target: IntervalSeries, search: Search, call: Call) => Promise<Skip>;

interface Parts {
  readonly clock: Clock;
  readonly seriesOf: IntervalSeriesOf;
  readonly native: NativeReader;
  readonly spans: TradingSpans;
}

interface Earlier {
  readonly foundMs: number | null;
  /** When the vendor first gave this answer. */
  readonly sinceMs: number;
  readonly expiresAtMs: number;
}

export function createSkipEmpty({ clock, seriesOf, native, spans }: Parts): SkipEmpty {
  const answers = boundedMap<Earlier>(MAX_ANSWERS);
  const share = createSharedWork<Earlier>();

  async function findEarlier(target: IntervalSeries, beforeMs: number, call: Call): Promise<Earlier> {
    const { series, interval } = target;
    const key = `${target.key} ${beforeMs}`;
    const nowMs = clock.now();
    const held = answers.get(key);
    if (held && held.expiresAtMs > nowMs) return held;
    return share(key, call, async (shared) => {
      const foundMs = (await series.findEarlier?.(interval, beforeMs, shared)) ?? null;
      const sinceMs = held?.foundMs === foundMs ? held.sinceMs : nowMs;
      const isSettled = beforeMs <= settledBefore(target, target.clock.now());
      // It claims that a range is empty, so it is asked for again as an empty reply is.
      const expiresAtMs = isSettled
        ? (nextCheckMs(sinceMs, nowMs) ?? nowMs + ANSWER_LIFETIME_MS)
        : nowMs + series.refreshMs;
      const answer = { foundMs, sinceMs, expiresAtMs };
      answers.set(key, answer);
      return answer;
    });
  }

  async function askVendor(target: IntervalSeries, rest: TimeRange, call: Call): Promise<Skip> {
    const { foundMs, expiresAtMs } = await findEarlier(target, rest.toMs, call);
    if (foundMs === null) return { left: { ...rest, toMs: rest.fromMs }, expiresAtMs };
    return { left: { ...rest, toMs: Math.min(rest.toMs, closeTimeOf(target.grid, foundMs)) }, expiresAtMs };
  }

  /** A day without a candle has no minute with one. */
  async function followGuide(guide: IntervalSeries, asked: TimeRange, direction: Direction, call: Call): Promise<Skip> {
    const pageMs = guide.series.pageSize(guide.interval) * guide.grid.lengthMs;
    let rest = intersect(periodsTouching(guide.grid, asked), lifespan(guide));
    let expiresAtMs = FOREVER;
    for (let page = 0; page < GUIDE_PAGES && !isEmpty(rest); page++) {
      const older = direction === 'older';
      const step = older ? { ...rest, fromMs: rest.toMs - pageMs } : { ...rest, toMs: rest.fromMs + pageMs };
      const segments = await native.read(guide, intersect(step, rest), call);
      for (const segment of older ? segments.toReversed() : segments) {
        const stopMs = firstOccupied(guide, segment, direction);
        if (isOver(segment)) expiresAtMs = Math.min(expiresAtMs, segment.expiresAtMs);
        rest = older ? { ...rest, toMs: stopMs ?? segment.fromMs } : { ...rest, fromMs: stopMs ?? segment.toMs };
        if (stopMs !== undefined) return { left: intersect(rest, asked), expiresAtMs };
      }
    }
    return { left: intersect(rest, asked), expiresAtMs };
  }

  async function findShortCut(
    target: IntervalSeries,
    { rest, searched, direction }: Search,
    call: Call,
  ): Promise<Skip | undefined> {
    const { series, interval, grid, market } = target;
    if (direction === 'older' && series.findEarlier) return askVendor(target, rest, call);
    const pageMs = series.pageSize(interval) * grid.lengthMs;
    const guide = INTERVALS.findLast((name) => series.intervals.includes(name) && GRIDS[name].lengthMs <= DAY_MS);
    // Within a page or two, reading on is as cheap.
    const isFar = countPeriods(grid, searched) >= LONG_SILENCE_PERIODS && rest.toMs - rest.fromMs > 2 * pageMs;
    if (!guide || !isFar || GRIDS[guide].lengthMs <= grid.lengthMs) return undefined;
    return followGuide(seriesOf(market, series, guide), rest, direction, call);
  }

  /** A vendor that answers with no rows by mistake does so to the short cut too. */
  function skipsFirstTrade(target: IntervalSeries, rest: TimeRange, { left }: Skip): boolean {
    const { fromMs, toMs } = spans.of(target, target.grid);
    return isEmpty(left) && fromMs < toMs && rest.fromMs <= fromMs && rest.toMs > fromMs;
  }

  return async (target, search, call) => {
    const noSkip = { left: search.rest, expiresAtMs: FOREVER };
    try {
      const skip = await findShortCut(target, search, call);
      if (!skip) return noSkip;
      return skipsFirstTrade(target, search.rest, skip) ? { ...skip, left: search.rest } : skip;
    } catch (error) {
      // It is only a short cut: the search goes on without it, and meets the failure itself if that lasts.
      if (error instanceof GatewayError && !call.signal.aborted) return noSkip;
      throw error;
    }
  };
}

/** The near edge of the first period that may hold a trade, or undefined if none does. */
function firstOccupied({ grid }: IntervalSeries, segment: Segment, direction: Direction): number | undefined {
  if (!isOver(segment)) return direction === 'older' ? segment.toMs : segment.fromMs;
  const candle = segment.candles.at(direction === 'older' ? -1 : 0);
  const period = candle ? [{ fromMs: candle.openTimeMs, toMs: closeTimeOf(grid, candle.openTimeMs) }] : [];
  const occupied = union([...period, ...droppedPeriods(rangeWarningsOf([segment]))]);
  return direction === 'older' ? occupied.at(-1)?.toMs : occupied[0]?.fromMs;
}
