import { GatewayError } from '../../domain/errors.ts';
import { countPeriods, floorToGrid } from '../../domain/grid.ts';
import { intersect, isEmpty } from '../../domain/ranges.ts';
import type { TimeRange } from '../../domain/time.ts';
import { isFaulty } from './outer-edges.ts';
import { failedSegment, type Segment } from './segment.ts';
import type { Direction, View } from './view.ts';

/**
 * How much further the searches of one page may go, in upstream pages. Cached ones count too, so that a repeated query
 * gives the same answer and costs nothing.
 */
export interface SearchBudget {
  calls: number;
}

export interface Search {
  readonly range: TimeRange;
  readonly direction: Direction;
  readonly count: number;
  /** How many candles beyond `count` to look for. A failure while looking for those is no error. */
  readonly lookAhead: number;
}

export interface Scan {
  /** In the order of the search, without the candles beyond those wanted. */
  readonly segments: readonly Segment[];
  readonly found: number;
  /** Why it ended before it had found enough or seen the whole range, and where. */
  readonly stopped?: { readonly by: 'budget' | 'failure'; readonly atMs: number };
}

/** Walks from one end of a range until it has enough candles. Without gaps that is a single read. */
export async function scan(view: View, search: Search, budget: SearchBudget): Promise<Scan> {
  const { grid, lifespan, spanPerCallMs } = view;
  const { direction, count } = search;
  const older = direction === 'older';
  const wanted = count + search.lookAhead;
  const callsFor = (range: TimeRange): number => Math.ceil((range.toMs - range.fromMs) / spanPerCallMs);

  const segments: Segment[] = [];
  let rest = intersect(search.range, lifespan);
  let found = 0;
  let periodsRead = 0;
  const stop = (by: 'budget' | 'failure'): Scan => ({
    segments,
    found,
    stopped: { by, atMs: older ? rest.toMs : rest.fromMs },
  });
  const isStale = (): boolean => segments.some(({ provenance }) => provenance?.stale);
  const advanceTo = (timeMs: number): void => {
    rest = intersect(rest, older ? { ...rest, toMs: timeMs } : { ...rest, fromMs: timeMs });
  };
  const nextStep = (periods: number): TimeRange =>
    older
      ? intersect(rest, { ...rest, fromMs: floorToGrid(grid, rest.toMs, -periods) })
      : intersect(rest, { ...rest, toMs: floorToGrid(grid, rest.fromMs, periods) });

  // The forming period has no candle until its first trade.
  let periods = wanted + (older && rest.toMs === lifespan.toMs ? 1 : 0);
  for (let round = 0; !isEmpty(rest); round++) {
    const step = nextStep(periods);
    // The page's own read is free, and earns as much again for gaps.
    budget.calls += round === 0 && search.lookAhead > 0 ? callsFor(step) : -callsFor(step);

    let read: Segment[];
    try {
      read = await view.read(step);
    } catch (error) {
      const isUsable = found >= count || (found > 0 && isStale());
      if (round === 0 || !isUsable || !(error instanceof GatewayError)) throw error;
      if (found < count) segments.push(failedSegment(step, error));
      return stop('failure');
    }

    const foundBefore = found;
    for (const segment of older ? read.toReversed() : read) {
      const { phase, candles, resumesAtMs } = segment;
      const room = wanted - found;
      const taken = older ? candles.slice(-room) : candles.slice(0, room);
      segments.push({ ...segment, candles: taken });
      found += taken.length;
      if (found === wanted) return { segments, found };
      if (phase === 'failed' || (phase === 'behind' && !older)) return stop('failure');
      // All that lies further on is hidden for the same reason.
      if (older ? phase === 'cut' : phase === 'unindexed' && segment === read.at(-1)) return { segments, found };
      advanceTo(older ? segment.fromMs : segment.toMs);
      if (resumesAtMs !== undefined) advanceTo(resumesAtMs);
    }
    advanceTo(older ? step.fromMs : step.toMs);
    if (isEmpty(rest)) break;

    const foundNothing = found === foundBefore && read.every(({ resumesAtMs }) => resumesAtMs === undefined);
    if (foundNothing) rest = await view.skipEmpty(rest, step, direction);
    // A vendor that has just left out a known trade is no judge of where history ends.
    if (isEmpty(rest)) return read.some(isFaulty) ? stop('failure') : { segments, found };

    // Twice what the density so far suggests, within a limit that doubles each round.
    periodsRead += countPeriods(grid, step);
    const likely = found === foundBefore ? Number.POSITIVE_INFINITY : (2 * (wanted - found + 4) * periodsRead) / found;
    const periodsIn = (calls: number): number => Math.floor((calls * spanPerCallMs) / grid.lengthMs);
    // While the source is down, only the cache can answer, and a step that is too long would overshoot it.
    const limit = Math.max(wanted - found, isStale() ? 0 : periodsIn(2 ** round));
    periods = Math.min(Math.ceil(likely), limit, periodsIn(budget.calls), countPeriods(grid, rest));
    if (periods < 1) return stop('budget');
  }
  return { segments, found };
}
