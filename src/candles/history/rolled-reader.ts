import { CANDLE_ROLL_UP_CALLS } from '../../config/candle-settings.ts';
import type { Runtime } from '../../config/runtime.ts';
import type { Call } from '../../domain/call.ts';
import type { Candle } from '../../domain/candle.ts';
import { GatewayError } from '../../domain/errors.ts';
import { ceilToGrid, closeTimeOf, countPeriods, floorToGrid, type Interval } from '../../domain/grid.ts';
import { distinctWarnings, mergeProvenance } from '../../domain/provenance.ts';
import { byStart, hull, periodsTouching, uncovered } from '../../domain/ranges.ts';
import { rollUp } from '../../domain/roll-up.ts';
import type { TimeRange } from '../../domain/time.ts';
import { isFresh } from './freshness.ts';
import { type IntervalSeries, toCandle } from './interval-series.ts';
import type { LiveBars } from './live-bars.ts';
import type { NativeReader } from './native-reader.ts';
import { isFaulty, isRowless } from './outer-edges.ts';
import { rolledWarnings } from './rolled-warnings.ts';
import { candlesIn, candlesOf, clip, isFinal, isOver, overlapping, PHASES, type Segment } from './segment.ts';
import type { SegmentCache } from './segment-cache.ts';
import { windowsFor } from './window-loader.ts';

/** Builds the candles of `coarse` from those of `fine`, for a range on the coarse grid. */
export type RolledReader = (
  coarse: IntervalSeries,
  fine: IntervalSeries,
  range: TimeRange,
  call: Call,
) => Promise<Segment[]>;

interface Built {
  readonly parts: readonly Candle[];
  readonly candle: Candle;
}

export function createRolledReader(
  { settings, clock }: Runtime,
  cache: SegmentCache,
  native: NativeReader,
  live: LiveBars,
): RolledReader {
  const maxCalls = settings.get(CANDLE_ROLL_UP_CALLS);
  /** Unsettled candles by their last part. Decimal sums are slow, so one is built again only when a part changes. */
  const built = new WeakMap<Candle, Map<Interval, Built>>();

  function build(coarse: IntervalSeries, parts: readonly Candle[], closed: boolean): Candle[] {
    return rollUp(parts, coarse.grid).map((bar) => toCandle(coarse, bar, closed));
  }

  function buildOnce(coarse: IntervalSeries, parts: readonly Candle[], closed: boolean): Candle[] {
    const last = parts.at(-1);
    if (!last) return [];
    const memos = built.get(last) ?? new Map<Interval, Built>();
    built.set(last, memos);
    const memo = memos.get(coarse.interval);
    const unchanged = memo?.parts.length === parts.length && parts.every((part, index) => part === memo.parts[index]);
    if (unchanged && memo.candle.closed === closed) return [memo.candle];
    const candles = build(coarse, parts, closed);
    for (const candle of candles) memos.set(coarse.interval, { parts, candle });
    return candles;
  }

  function unsettledCandles(
    coarse: IntervalSeries,
    fine: IntervalSeries,
    range: TimeRange,
    segments: readonly Segment[],
  ): Candle[] {
    const all = candlesOf(segments);
    const newestMs = all.at(-1)?.openTimeMs ?? 0;
    const readToMs = segments.at(-1)?.toMs ?? 0;
    const opens = new Set(candlesIn(all, range).map(({ openTimeMs }) => floorToGrid(coarse.grid, openTimeMs)));
    return [...opens].flatMap((fromMs) => {
      const bucket = { fromMs, toMs: closeTimeOf(coarse.grid, fromMs) };
      const parts = candlesIn(all, bucket);
      // Rows can be missing from a bucket that is over, so counting them would prove nothing.
      const endSeen = closeTimeOf(fine.grid, newestMs) >= bucket.toMs;
      const hasEnded = (segment: Segment): boolean => isOver(segment) || (segment.phase === 'forming' && endSeen);
      const over = bucket.toMs <= readToMs && overlapping(segments, bucket).every(hasEnded);
      return buildOnce(coarse, parts, over && parts.every(({ closed }) => closed));
    });
  }

  /** A bucket is as little known as its least known part. */
  function coarsen(coarse: IntervalSeries, fine: IntervalSeries, segments: readonly Segment[]): Segment[] {
    const result: Segment[] = [];
    const leastKnownFirst = segments.toSorted((a, b) => PHASES.indexOf(b.phase) - PHASES.indexOf(a.phase));
    for (const segment of leastKnownFirst) {
      const { phase, error, resumesAtMs } = segment;
      for (const range of uncovered(periodsTouching(coarse.grid, segment), result)) {
        const parts = clip(segments, range);
        // Without its beginning a candle would be wrong. Without its end it is merely not closed.
        let candles: Candle[] = [];
        if (isFinal(segment)) candles = build(coarse, candlesOf(parts), true);
        else if (phase !== 'cut' && phase !== 'failed') candles = unsettledCandles(coarse, fine, range, segments);
        result.push({
          ...range,
          phase,
          candles,
          error,
          rowless: parts.find(isFaulty)?.rowless ?? parts.find(isRowless)?.rowless,
          resumesAtMs: resumesAtMs === undefined ? undefined : ceilToGrid(coarse.grid, resumesAtMs),
          provenance: mergeProvenance(parts.flatMap(({ provenance }) => provenance ?? []))[0],
          warnings: distinctWarnings(parts.flatMap(({ warnings }) => warnings)),
          rangeWarnings: rolledWarnings(coarse.grid, fine, parts),
          clockOffsetMs: coarse.clock.offsetMs(),
          expiresAtMs: Math.min(...parts.map(({ expiresAtMs }) => expiresAtMs)),
        });
      }
    }
    return result;
  }

  function checkCost(coarse: IntervalSeries, fine: IntervalSeries, ranges: readonly TimeRange[]): void {
    const missing = ranges.flatMap((range) => native.missing(fine, range));
    const pageSize = fine.series.pageSize(fine.interval);
    // Listing the windows of years of seconds would itself be slow, so the least that they can be is tried first.
    const least = Math.ceil(missing.reduce((sum, range) => sum + countPeriods(fine.grid, range), 0) / pageSize);
    const calls = least > maxCalls ? least : windowsFor(fine, missing).length;
    if (calls <= maxCalls) return;
    const { source } = fine.series;
    // A page reads one period more than it returns, and one more at the present.
    const fitting = Math.floor((maxCalls * pageSize * fine.grid.lengthMs) / coarse.grid.lengthMs) - 2;
    throw new GatewayError(
      'LIMIT_EXCEEDED',
      `${source} has no ${coarse.interval} candles, and building these from its ${fine.interval} ones would take ` +
        `${calls} upstream calls, where ${maxCalls} are allowed. Ask for ` +
        `${fitting > 0 ? `at most ${fitting} at a time, or for ` : ''}a finer interval.`,
      { source },
    );
  }

  return async (coarse, fine, range, call) => {
    // After a correction to settled fine candles the key changes, and what was built from them ages out.
    const key = `${coarse.key} ${coarse.market} ${live.corrections(fine)}`;
    const cachedIn = (part: TimeRange): Segment[] =>
      clip(cache.read(key, part), part).filter((segment) => isFresh(coarse, segment, clock.now()));
    const held = cachedIn(range);
    const missing = uncovered(range, held);
    checkCost(coarse, fine, missing);

    const reads = await Promise.all(missing.map((part) => native.read(fine, part, call)));
    // Concurrent readers of one range all get here. The first builds it, and the others find it cached.
    const made = reads.flatMap((segments) => {
      const read = hull(segments);
      if (!read) return [];
      const span = periodsTouching(coarse.grid, read);
      const cached = cachedIn(span);
      const fresh = uncovered(span, cached).flatMap((part) =>
        coarsen(coarse, fine, withOpenEnd(coarse, clip(segments, part))),
      );
      for (const segment of fresh.sort(byStart)) {
        // Whether an empty reply is in doubt changes with the trades that are known.
        if (isFinal(segment) && !segment.rowless) cache.add(key, segment);
      }
      return [...cached, ...fresh];
    });
    return [...held, ...made].sort(byStart);
  };
}

/** A read ends inside a bucket if that was forming when the read began, however late its reply came. */
function withOpenEnd({ grid }: IntervalSeries, segments: Segment[]): Segment[] {
  const last = segments.at(-1);
  if (!last || !isOver(last) || floorToGrid(grid, last.toMs) === last.toMs) return segments;
  return segments.with(-1, { ...last, phase: 'forming', expiresAtMs: 0 });
}
