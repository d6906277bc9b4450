import { LRUCache } from 'lru-cache';
import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import { closeTimeOf, countPeriods, GRIDS, INTERVALS } from '../../domain/grid.ts';
import { intersect, isEmpty, periodsTouching } from '../../domain/ranges.ts';
import { DAY_MS, MINUTE_MS, type TimeRange } from '../../domain/time.ts';
import { createSharedWork } from '../shared-work.ts';
import { type IntervalSeries, intervalSeriesOf, lifespan, settledBefore } from './interval-series.ts';
import type { NativeReader } from './native-reader.ts';
import { isOver, type Segment } from './segment.ts';
import type { Direction } from './view.ts';

const MAX_ANSWERS = 10_000;
const ANSWER_LIFETIME_MS = 60 * MINUTE_MS;
/** The most pages of a coarser interval that one jump reads. */
const GUIDE_PAGES = 4;
/** A shorter silence is more likely a lull or an outage than the edge of history. */
const LONG_SILENCE_PERIODS = 100;

/** `View.skipEmpty` for a native series. Years without a trade then cost a call or two, not thousands. */
export type SkipEmpty = (
  target: IntervalSeries,
  search: { rest: TimeRange; barren: TimeRange; direction: Direction },
  call: Call,
) => Promise<TimeRange>;

export function createSkipEmpty(clock: Clock, native: NativeReader): SkipEmpty {
  const answers = new LRUCache<string, { foundMs: number | null; expiresAtMs: number }>({ max: MAX_ANSWERS });
  const share = createSharedWork<number | null>();

  async function findEarlier(target: IntervalSeries, beforeMs: number, call: Call): Promise<number | null> {
    const { series, interval } = target;
    const key = `${target.key} ${beforeMs}`;
    const nowMs = clock.now();
    const answer = answers.get(key);
    if (answer && answer.expiresAtMs > nowMs) return answer.foundMs;
    return share(key, call, async (shared) => {
      const foundMs = (await series.findEarlier?.(interval, beforeMs, shared)) ?? null;
      const lifetimeMs = beforeMs <= settledBefore(target, nowMs) ? ANSWER_LIFETIME_MS : series.refreshMs;
      answers.set(key, { foundMs, expiresAtMs: nowMs + lifetimeMs });
      return foundMs;
    });
  }

  /** A day without a candle has no minute with one. */
  async function followGuide(
    guide: IntervalSeries,
    asked: TimeRange,
    direction: Direction,
    call: Call,
  ): Promise<TimeRange> {
    const pageMs = guide.series.pageSize(guide.interval) * guide.grid.lengthMs;
    let rest = intersect(periodsTouching(guide.grid, asked), lifespan(guide, clock.now()));
    for (let page = 0; page < GUIDE_PAGES && !isEmpty(rest); page++) {
      const older = direction === 'older';
      const step = older ? { ...rest, fromMs: rest.toMs - pageMs } : { ...rest, toMs: rest.fromMs + pageMs };
      const segments = await native.read(guide, intersect(step, rest), call);
      for (const segment of older ? segments.toReversed() : segments) {
        const stopMs = firstOccupied(guide, segment, direction);
        rest = older ? { ...rest, toMs: stopMs ?? segment.fromMs } : { ...rest, fromMs: stopMs ?? segment.toMs };
        if (stopMs !== undefined) return intersect(rest, asked);
      }
    }
    return intersect(rest, asked);
  }

  return async (target, { rest, barren, direction }, call) => {
    const { series, interval, grid, market } = target;
    try {
      if (direction === 'older' && series.findEarlier) {
        const foundMs = await findEarlier(target, rest.toMs, call);
        return { ...rest, toMs: foundMs === null ? rest.fromMs : Math.min(rest.toMs, closeTimeOf(grid, foundMs)) };
      }
      const pageMs = series.pageSize(interval) * grid.lengthMs;
      const guide = INTERVALS.findLast((name) => series.intervals.includes(name) && GRIDS[name].lengthMs <= DAY_MS);
      // Within a page or two, reading on is as cheap.
      const isFar = countPeriods(grid, barren) >= LONG_SILENCE_PERIODS && rest.toMs - rest.fromMs > 2 * pageMs;
      if (!guide || !isFar || GRIDS[guide].lengthMs <= grid.lengthMs) return rest;
      return await followGuide(intervalSeriesOf(market, series, guide), rest, direction, call);
    } catch (error) {
      // It is only a short cut: the search goes on without it, and meets the trouble itself if that lasts.
      if (error instanceof GatewayError && !call.signal.aborted) return rest;
      throw error;
    }
  };
}

/** The near edge of the first period that may hold a trade, or undefined if none does. */
function firstOccupied({ grid }: IntervalSeries, segment: Segment, direction: Direction): number | undefined {
  if (!isOver(segment)) return direction === 'older' ? segment.toMs : segment.fromMs;
  const candle = segment.candles.at(direction === 'older' ? -1 : 0);
  return candle && (direction === 'older' ? closeTimeOf(grid, candle.openTimeMs) : candle.openTimeMs);
}
