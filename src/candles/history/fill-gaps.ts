import { type Candle, flatAfter } from '../../domain/candle.ts';
import { closeTimeOf } from '../../domain/grid.ts';
import type { Warning } from '../../domain/provenance.ts';
import { contains } from '../../domain/ranges.ts';
import { formatTime, type TimeRange } from '../../domain/time.ts';
import { droppedPeriods } from '../range-warnings.ts';
import { toCandle } from './interval-series.ts';
import { type SearchBudget, scan } from './scan.ts';
import { candlesOf, isKnown, isOver, rangeWarningsOf, type Segment } from './segment.ts';
import type { View } from './view.ts';

interface Seed {
  readonly candle: Candle | undefined;
  readonly warnings: readonly Warning[];
  readonly expiresAtMs: number;
}

/** Adds a flat candle to each period that follows a real one and is known to have ended without a trade. */
export function withGapsFilled(view: View, budget: SearchBudget): View {
  const { grid, lifespan } = view;
  /** No candle to take a price from is older than this. */
  let emptyBeforeMs = lifespan.fromMs;

  /** The latest candle before a range, wherever that lies: a gap gets the same price on every page that shows it. */
  async function findSeed(beforeMs: number): Promise<Seed> {
    const range = { fromMs: lifespan.fromMs, toMs: beforeMs };
    const { segments, found, stopped } = await scan(
      view,
      { range, direction: 'older', count: 1, lookAhead: 0 },
      budget,
    );
    if (found === 0 && !stopped) emptyBeforeMs = Math.max(emptyBeforeMs, beforeMs);
    const unknown = segments.filter((segment) => !isKnown(segment));
    const warnings = unknown.flatMap((segment) => segment.warnings);
    if (stopped?.by === 'budget') {
      const message = `Leading gaps are not filled: the search for an earlier price stopped at ${formatTime(stopped.atMs)}.`;
      warnings.push({ code: 'SCAN_LIMIT', message });
    }
    const [candle] = candlesOf(segments);
    const isLatest = droppedPeriods(rangeWarningsOf(segments)).every(
      ({ fromMs }) => fromMs < (candle?.openTimeMs ?? 0),
    );
    return {
      candle: unknown.length === 0 && isLatest ? candle : undefined,
      warnings,
      expiresAtMs: Math.min(...segments.map(({ expiresAtMs }) => expiresAtMs)),
    };
  }

  async function read(range: TimeRange): Promise<Segment[]> {
    const segments = await view.read(range);
    const [head] = segments;
    if (!head) return segments;
    const needsSeed = isKnown(head) && head.candles[0]?.openTimeMs !== head.fromMs;
    const seed = needsSeed && head.fromMs > emptyBeforeMs ? await findSeed(head.fromMs) : undefined;

    let previous = seed?.candle;
    return segments.map((segment) => {
      if (!isKnown(segment)) {
        previous = undefined;
        return segment;
      }
      const candles: Candle[] = [];
      const dropped = droppedPeriods(rangeWarningsOf([segment]));
      let nextMs = segment.fromMs;
      const fillTo = (toMs: number): void => {
        for (; previous && nextMs < toMs; nextMs = closeTimeOf(grid, nextMs)) {
          // A row that was left out may have had trades, and its close is not known.
          if (dropped.some((period) => contains(period, nextMs))) previous = undefined;
          else candles.push(toCandle(previous, flatAfter(previous, nextMs), true, true));
        }
      };
      for (const candle of segment.candles) {
        fillTo(candle.openTimeMs);
        candles.push(candle);
        previous = candle;
        nextMs = closeTimeOf(grid, candle.openTimeMs);
      }
      if (isOver(segment)) fillTo(segment.toMs);
      if (!seed || segment !== head) return { ...segment, candles };
      const expiresAtMs = Math.min(segment.expiresAtMs, seed.expiresAtMs);
      const unfilled = { fromMs: head.fromMs, toMs: candles[0]?.openTimeMs ?? head.toMs };
      const rangeWarnings = [...rangeWarningsOf([head]), ...seed.warnings.map((warning) => ({ ...unfilled, warning }))];
      return { ...segment, candles, expiresAtMs, rangeWarnings };
    });
  }

  return {
    ...view,
    read,
    async skipEmpty(rest, searched, direction) {
      if (rest.toMs <= emptyBeforeMs) return { ...rest, toMs: rest.fromMs };
      // The periods after any candle are filled, so only the time before the first one can be skipped.
      return direction === 'newer' && searched.fromMs <= emptyBeforeMs
        ? view.skipEmpty(rest, searched, direction)
        : rest;
    },
  };
}
