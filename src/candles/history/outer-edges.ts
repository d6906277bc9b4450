import type { RangeWarning } from '../../domain/candle.ts';
import { floorToGrid } from '../../domain/grid.ts';
import { intersect, isEmpty, overlaps, uncovered } from '../../domain/ranges.ts';
import type { TimeRange } from '../../domain/time.ts';
import { unconfirmedGap } from '../range-warnings.ts';
import { type IntervalSeries, settledBefore } from './interval-series.ts';
import { clip, isKnown, type Segment } from './segment.ts';
import type { TradingSpans } from './trading-spans.ts';

/**
 * Before the oldest known trade and after the newest, a reply without rows is either the truth or a vendor's fault. To
 * tell which, the time next to that trade is asked for together with the trade's own period: a sound reply has that row.
 */
export interface OuterEdges {
  /** Widens a request to take in the known trade, where an empty reply has come or is likely. */
  widen(target: IntervalSeries, wanted: TimeRange, held: readonly Segment[]): TimeRange;
  /** What it means that a request for this range got no row. */
  judgeRowless(target: IntervalSeries, asked: TimeRange): Segment['rowless'];
  /** Whether some of them have to be asked for again in that way. */
  needCheck(target: IntervalSeries, segments: readonly Segment[]): boolean;
  /** Without the parts that have to be. */
  checked(target: IntervalSeries, segments: Segment[]): Segment[];
  /** With a warning on each part that no sound reply has shown to be empty. */
  warned(target: IntervalSeries, segments: Segment[]): Segment[];
}

interface Edge {
  /** The period of the outermost trade. */
  readonly trade: TimeRange;
  /** As much of the time beyond it as fits the same request. */
  readonly beyond: TimeRange;
}

export function createOuterEdges(spans: TradingSpans): OuterEdges {
  function edgesOf(target: IntervalSeries): Edge[] {
    const { series, interval, grid } = target;
    const span = spans.of(target, grid);
    if (isEmpty(span)) return [];
    const periods = (fromMs: number, first: number, count: number): TimeRange => ({
      fromMs: floorToGrid(grid, fromMs, first),
      toMs: floorToGrid(grid, fromMs, first + count),
    });
    const room = series.pageSize(interval) - 1;
    return [
      { trade: periods(span.fromMs, 0, 1), beyond: periods(span.fromMs, -room, room) },
      { trade: periods(span.toMs, -1, 1), beyond: periods(span.toMs, 0, room) },
    ];
  }

  function inDoubt(target: IntervalSeries, segment: Segment): TimeRange[] {
    if (!isRowless(segment)) return [];
    return edgesOf(target)
      .map(({ beyond }) => intersect(beyond, segment))
      .filter((range) => !isEmpty(range));
  }

  const toCheck = (target: IntervalSeries, segment: Segment): TimeRange[] =>
    segment.rowless === 'unchecked' ? inDoubt(target, segment) : [];

  return {
    widen(target, wanted, held) {
      // The present is asked for again and again, and is empty each time while the market is quiet.
      const mayBeEmpty = held.some(isRowless) || wanted.toMs > settledBefore(target, target.clock.now());
      if (!mayBeEmpty || target.series.revisable) return wanted;
      const edge = edgesOf(target).find(({ beyond }) => wanted.fromMs >= beyond.fromMs && wanted.toMs <= beyond.toMs);
      if (!edge) return wanted;
      return { fromMs: Math.min(wanted.fromMs, edge.trade.fromMs), toMs: Math.max(wanted.toMs, edge.trade.toMs) };
    },
    judgeRowless(target, asked) {
      if (target.series.revisable) return undefined;
      return edgesOf(target).some(({ trade }) => overlaps(trade, asked)) ? 'faulty' : 'unchecked';
    },
    needCheck: (target, segments) => segments.some((segment) => toCheck(target, segment).length > 0),
    checked(target, segments) {
      if (!segments.some(isRowless)) return segments;
      return segments.flatMap((segment) =>
        uncovered(segment, toCheck(target, segment)).flatMap((range) => clip([segment], range)),
      );
    },
    warned(target, segments) {
      if (!segments.some(isRowless)) return segments;
      const warning = unconfirmedGap(target.series.source);
      return segments.map((segment) => {
        const doubts = inDoubt(target, segment).map((range): RangeWarning => ({ ...range, warning }));
        return { ...segment, rangeWarnings: [...(segment.rangeWarnings ?? []), ...doubts] };
      });
    },
  };
}

/** Whether it stands on nothing but a reply without rows, and has yet to be confirmed. */
export function isRowless(segment: Segment): boolean {
  return segment.rowless !== undefined && segment.phase !== 'settled' && isKnown(segment);
}

export function isFaulty(segment: Segment): boolean {
  return segment.rowless === 'faulty' && isRowless(segment);
}
