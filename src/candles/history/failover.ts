import type { Candle } from '../../domain/candle.ts';
import { GatewayError } from '../../domain/errors.ts';
import { closeTimeOf, floorToGrid, type Grid } from '../../domain/grid.ts';
import type { Warning } from '../../domain/provenance.ts';
import { gapsBetween, hull, intersect, isEmpty, uncovered, union } from '../../domain/ranges.ts';
import type { TimeRange } from '../../domain/time.ts';
import { candlesOf, clip, failedSegment, isFinal, isKnown, overlay, type Segment, skipped } from './segment.ts';
import type { View } from './view.ts';

/**
 * Two sources of one series. A period comes from `first` if that has a candle for it, and else from `second`. The rule
 * is by period and not by page, so that a candle is the same however the client pages.
 */
export function withFallback(first: View, second: View): View {
  const { grid } = first;
  const lifespan = {
    fromMs: Math.min(first.lifespan.fromMs, second.lifespan.fromMs),
    toMs: Math.max(first.lifespan.toMs, second.lifespan.toMs),
  };

  /** A source that failed is not asked again for the same page. */
  const failures = new Map<View, GatewayError>();
  const hiddenBeforeMs = new Map<View, number>();

  async function attempt(view: View, range: TimeRange): Promise<Segment[] | GatewayError> {
    try {
      const failure = failures.get(view);
      if (failure) return failure;
      const segments = await view.read(range);
      const cut = segments.findLast(({ phase }) => phase === 'cut');
      if (cut) hiddenBeforeMs.set(view, Math.max(cut.toMs, hiddenBeforeMs.get(view) ?? 0));
      return segments;
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error;
      failures.set(view, error);
      return error;
    }
  }

  async function read(asked: TimeRange): Promise<Segment[]> {
    // One period more shows whether the first candle is the one during which `first` began to collect.
    const range = intersect({ ...asked, fromMs: floorToGrid(grid, asked.fromMs, -1) }, lifespan);
    const own = await attempt(first, range);
    if (own instanceof GatewayError) {
      const other = await attempt(second, asked);
      if (other instanceof GatewayError) throw own.code === 'UNKNOWN_MARKET' ? other : own;
      return own.code === 'UNKNOWN_MARKET' ? other : other.map((segment) => warned(segment, [skipped(own)], 0));
    }

    const holes = holesIn(grid, range, own);
    const wanted = hull(holes);
    if (!wanted) return clip(own, asked);
    const other = await attempt(second, intersect({ ...wanted, toMs: closeTimeOf(grid, wanted.toMs) }, range));
    const merged = other instanceof GatewayError ? withoutSecond(own, holes, other) : patch(grid, own, holes, other);
    return clip(merged, asked);
  }

  return {
    grid,
    lifespan,
    growsAtMs: Math.min(first.growsAtMs, second.growsAtMs),
    tradingSpan: () => hull(union([first.tradingSpan(), second.tradingSpan()])) ?? first.tradingSpan(),
    spanPerCallMs: Math.min(first.spanPerCallMs, second.spanPerCallMs),
    read,
    async skipEmpty(rest, searched, direction) {
      const answering = [first, second].filter(
        (view) => !failures.has(view) && rest.toMs > (hiddenBeforeMs.get(view) ?? 0),
      );
      const rests = await Promise.all(answering.map((view) => view.skipEmpty(rest, searched, direction)));
      const left = rests.filter((range) => !isEmpty(range));
      if (left.length === 0) return { fromMs: rest.fromMs, toMs: rest.fromMs };
      return { fromMs: Math.min(...left.map(({ fromMs }) => fromMs)), toMs: Math.max(...left.map(({ toMs }) => toMs)) };
    },
  };
}

/** The periods without a current candle. The latest ones of a source that is collecting are just quiet so far. */
function holesIn(grid: Grid, range: TimeRange, segments: readonly Segment[]): TimeRange[] {
  const current = segments.filter(isCurrent);
  const candles = candlesOf(current);
  const newest = candles.at(-1);
  const fromMs = newest ? closeTimeOf(grid, newest.openTimeMs) : range.fromMs;
  const holes = gapsBetween(grid, { fromMs: range.fromMs, toMs: fromMs }, candles);
  const quiet = fromMs > range.fromMs ? current.filter((segment) => !isFinal(segment)) : [];
  const tail = { fromMs, toMs: segments.at(-1)?.toMs ?? range.toMs };
  return [...holes, ...uncovered(tail, quiet)];
}

function patch(grid: Grid, own: readonly Segment[], holes: readonly TimeRange[], other: readonly Segment[]): Segment[] {
  const replacements = holes.flatMap((hole) => {
    const mine = clip(own, hole);
    const theirs = clip(other, hole);
    const looksQuiet = mine.length > 0 && mine.every(isCurrent);
    const isCut = mine.every(({ phase }) => phase === 'cut');
    const cutToMs = mine[0]?.resumesAtMs ?? Number.POSITIVE_INFINITY;
    const usable = theirs.filter((segment) => {
      if (looksQuiet) return segment.candles.length > 0;
      // Of two cuts, the one that ends first tells where history resumes.
      return isCurrent(segment) || (isCut && (segment.resumesAtMs ?? 0) < cutToMs);
    });
    // What the second source cannot see either is no proof of a quiet market.
    const doubts = theirs.filter((segment) => !isKnown(segment)).flatMap(({ warnings }) => warnings);
    const expiresAtMs = Math.min(...theirs.map((segment) => segment.expiresAtMs));
    const rest = mine.map((segment) => warned(segment, doubts, expiresAtMs));
    // The first source may yet come up with candles of its own.
    const openUntilMs = Math.min(
      ...mine.map((segment) => (segment.phase === 'unconfirmed' ? segment.expiresAtMs : Infinity)),
    );
    const standIns = usable.map((segment) => warned(segment, [], openUntilMs));
    const filled = overlay(overlay(standIns, rest), theirs);
    return [...filled, ...handOver(grid, hole, candlesOf(usable).at(-1), other)];
  });
  return overlay(replacements, own);
}

/** A source that missed trades right up to a period began to collect during it, so its candle there is only a part. */
function handOver(grid: Grid, hole: TimeRange, lastMissed: Candle | undefined, other: readonly Segment[]): Segment[] {
  if (!lastMissed || closeTimeOf(grid, lastMissed.openTimeMs) !== hole.toMs) return [];
  const next = clip(other, { fromMs: hole.toMs, toMs: closeTimeOf(grid, hole.toMs) });
  return next.filter(({ candles }) => candles[0]?.closed);
}

/** The second source failed. Before the first one's earliest candle, "no rows" may only mean "not yet collecting". */
function withoutSecond(own: readonly Segment[], holes: readonly TimeRange[], error: GatewayError): Segment[] {
  if (error.code === 'UNKNOWN_MARKET') return [...own];
  const earliestMs = candlesOf(own)[0]?.openTimeMs ?? Number.POSITIVE_INFINITY;
  const marked = holes.flatMap((hole) =>
    hole.toMs <= earliestMs
      ? [failedSegment(hole, error)]
      : clip(own, hole).map((segment) => warned(segment, [skipped(error)], 0)),
  );
  return overlay(marked, own);
}

function isCurrent(segment: Segment): boolean {
  return isKnown(segment) && !segment.provenance?.stale;
}

function warned(segment: Segment, warnings: readonly Warning[], expiresAtMs: number): Segment {
  return {
    ...segment,
    warnings: [...segment.warnings, ...warnings],
    expiresAtMs: Math.min(segment.expiresAtMs, expiresAtMs),
  };
}
