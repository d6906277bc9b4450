import type { Candle, RangeWarning } from '../../domain/candle.ts';
import { closeTimeOf, countPeriods, type Grid } from '../../domain/grid.ts';
import type { Warning } from '../../domain/provenance.ts';
import { intersect, isEmpty, overlaps, uncovered } from '../../domain/ranges.ts';
import { formatTime, type TimeRange } from '../../domain/time.ts';
import { droppedPeriods, unconfirmedGap, warningsIn } from '../range-warnings.ts';
import { isRowless } from './outer-edges.ts';
import { isKnown, rangeWarningsOf, type Segment } from './segment.ts';
import type { View } from './view.ts';

export interface PageExtent {
  /** The periods that the page speaks for. The search may have read further. */
  readonly covered: TimeRange;
  /** From its first candle to its last, or to the cursor that it grows from. */
  readonly inner: TimeRange;
  /** Whether empty ends are in doubt even if no trade beyond them is known, as when the page has no candle at all. */
  readonly doubtsEdges: boolean;
}

/** What the page lacks, and nothing of what the search met beyond it. */
export function pageWarnings(
  view: View,
  searched: readonly Segment[],
  candles: readonly Candle[],
  { covered, inner, doubtsEdges }: PageExtent,
): Warning[] {
  const segments = searched.filter((segment) => overlaps(segment, covered));
  const own = rangeWarningsOf(segments);
  const edges = uncovered(covered, [inner, ...droppedPeriods(own)]);
  return [
    ...segments.flatMap(({ warnings }) => warnings),
    ...warningsIn(view.grid, covered, [...own, ...doubtedEdges(view, segments, edges, doubtsEdges)]),
    ...(candles.length > 0 ? gapWarnings(view.grid, candles, inner) : []),
  ];
}

/**
 * A page may begin late or end early because the market did. That is in doubt while it is unconfirmed, if the market is
 * known to have traded before and after, or if `doubtsEdges`.
 */
function doubtedEdges(
  view: View,
  segments: readonly Segment[],
  edges: readonly TimeRange[],
  doubtsEdges: boolean,
): RangeWarning[] {
  const doubted: RangeWarning[] = [];
  for (const segment of segments) {
    if (segment.phase === 'settled' || !isKnown(segment)) continue;
    for (const edge of edges.filter((range) => overlaps(range, segment))) {
      const empty = intersect(edge, segment);
      const span = view.tradingSpan();
      // Without a known trade there is nothing to check an empty reply against.
      const isUnproved = segment.phase === 'unconfirmed' || (isRowless(segment) && isEmpty(span));
      const range = doubtsEdges && isUnproved ? empty : intersect(empty, span);
      if (!isEmpty(range)) doubted.push({ ...range, warning: unconfirmedGap(segment.provenance?.source) });
    }
  }
  return doubted;
}

function gapWarnings(grid: Grid, candles: readonly Candle[], range: TimeRange): Warning[] {
  const missing = countPeriods(grid, range) - candles.length;
  if (missing <= 0) return [];
  let firstMs = range.fromMs;
  for (const { openTimeMs } of candles) {
    if (openTimeMs !== firstMs) break;
    firstMs = closeTimeOf(grid, openTimeMs);
  }
  const periods = missing === 1 ? 'One period has no candle,' : `${missing} periods have no candle, the first`;
  return [{ code: 'GAP', message: `${periods} at ${formatTime(firstMs)}. \`fillGaps\` puts flat candles in gaps.` }];
}
