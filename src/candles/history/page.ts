import { closeTimeOf } from '../../domain/grid.ts';
import { distinctWarnings, mergeProvenance, type Provenance, type Warning } from '../../domain/provenance.ts';
import { contains, intersect, periodsOpeningIn } from '../../domain/ranges.ts';
import { formatTime, MAX_TIME_MS, type TimeRange } from '../../domain/time.ts';
import { DEFAULT_CANDLES } from '../paging.ts';
import type { CandlePage, CandleQuery } from '../types.ts';
import { pageWarnings } from './page-warnings.ts';
import { type SearchBudget, scan } from './scan.ts';
import { candlesOf, type Segment } from './segment.ts';
import type { View } from './view.ts';

const NOTHING: TimeRange = { fromMs: MAX_TIME_MS, toMs: 0 };

/** Relay's paging over a view. `from` and `to` define the list, and the cursors and sizes pick a page of it. */
export async function readPage(
  view: View,
  query: CandleQuery,
  budget: SearchBudget,
): Promise<Omit<CandlePage, 'isOvertaken'>> {
  const { grid, lifespan } = view;
  const { afterMs, beforeMs, last } = query;
  const first = query.first ?? (last === undefined ? DEFAULT_CANDLES : undefined);
  const list = { fromMs: query.fromMs ?? 0, toMs: query.toMs ?? MAX_TIME_MS };
  const between = { fromMs: afterMs === undefined ? 0 : afterMs + 1, toMs: beforeMs ?? MAX_TIME_MS };
  const range = periodsOpeningIn(grid, intersect(list, between));
  const forward = first !== undefined && (query.fromMs !== undefined || afterMs !== undefined);
  const count = first ?? last ?? 0;

  // One candle more tells whether the list goes on, and comes with the same round of calls.
  const search = { range, direction: forward ? 'newer' : 'older', count, lookAhead: 1 } as const;
  const { found, stopped, ...result } = await scan(view, search, budget);
  const segments = forward ? result.segments : result.segments.toReversed();
  const failure = segments.find(({ error }) => error)?.error;
  if (failure && found === 0) throw failure;

  const all = candlesOf(segments);
  if (found > count) all.splice(forward ? -1 : 0, 1);
  const candles = last !== undefined && last < all.length ? all.slice(all.length - last) : all;
  const trimmed = candles.length < all.length;
  const goesOn = found > count || stopped !== undefined;
  const cutShortAtMs = stopped?.by === 'budget' && found < count ? stopped.atMs : undefined;

  const [oldest, newest] = [candles[0], candles.at(-1)];
  const shown = oldest && newest ? { fromMs: oldest.openTimeMs, toMs: closeTimeOf(grid, newest.openTimeMs) } : NOTHING;
  // Where a plan or an indexer ends the list, even a full page must say that this is not the end of history.
  const isFull = found >= count && goesOn;
  const covered = {
    fromMs: trimmed || (isFull && !forward) ? shown.fromMs : range.fromMs,
    toMs: isFull && forward ? shown.toMs : range.toMs,
  };
  // A gap next to the cursor that the page grows from would otherwise fall between two pages.
  const inner = {
    fromMs: oldest && forward && afterMs !== undefined && !trimmed ? range.fromMs : shown.fromMs,
    toMs: newest && !forward && beforeMs !== undefined ? range.toMs : shown.toMs,
  };
  const warnings = pageWarnings(view, segments, candles, {
    covered,
    inner,
    doubtsEdges: query.expectsTrading || (found === 0 && !stopped),
  });
  if (cutShortAtMs !== undefined) warnings.push(scanLimit(cutShortAtMs, forward));

  return {
    candles,
    hasPreviousPage: trimmed || (afterMs !== undefined && contains(list, afterMs)) || (!forward && goesOn),
    hasNextPage:
      (beforeMs !== undefined && contains(list, beforeMs)) || (forward ? goesOn : segments.at(-1)?.phase === 'behind'),
    resumeBeforeMs: forward || trimmed ? undefined : cutShortAtMs,
    resumeAfterMs: forward && cutShortAtMs !== undefined ? cutShortAtMs - 1 : undefined,
    provenance: provenanceOf(segments),
    warnings: distinctWarnings(warnings),
    freshUntilMs: Math.min(
      ...segments.map(({ expiresAtMs }) => expiresAtMs),
      // The next period will join the list.
      range.toMs > lifespan.toMs && !(forward && found > count) ? view.growsAtMs : Number.POSITIVE_INFINITY,
      stopped?.by === 'failure' ? 0 : Number.POSITIVE_INFINITY,
    ),
  };
}

/** The sources that gave candles, or if none did, those that said so. */
function provenanceOf(segments: readonly Segment[]): Provenance[] {
  const giving = new Set(segments.flatMap(({ candles, provenance }) => (candles.length > 0 ? provenance?.source : [])));
  const all = segments.flatMap(({ provenance }) => provenance ?? []);
  return mergeProvenance(all.filter(({ source, stale }) => giving.size === 0 || giving.has(source) || stale));
}

function scanLimit(atMs: number, forward: boolean): Warning {
  const remedy = forward ? '`endCursor` as `after`' : '`startCursor` as `before`';
  return {
    code: 'SCAN_LIMIT',
    message: `The search for ${forward ? 'newer' : 'older'} candles stopped at ${formatTime(atMs)}. Pass ${remedy} to go on.`,
  };
}
