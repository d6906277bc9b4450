import type { Candle } from '../../domain/candle.ts';
import { floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import { rollUp } from '../../domain/roll-up.ts';
import { sameValues } from '../bar-order.ts';
import type { ReconcilerChange } from './reconciler.ts';
import type { CandleChange } from './subscribers.ts';
import type { StreamBar } from './withdrawn-bars.ts';

const BEFORE_ALL = Number.NEGATIVE_INFINITY;

/** The part of a stream that history cannot be asked for, because it may still change. */
export interface Recent {
  /** Every candle before this has settled. */
  readonly fromMs: number;
  /** Oldest first, as subscribers last got them. Only the last can be forming. */
  readonly candles: readonly Candle[];
}

/** Turns a feed's bars into the updates of one market and interval. A native interval is a roll-up of one. No I/O. */
export interface Sequence {
  apply(change: ReconcilerChange): CandleChange[];
  /** Takes a settled candle from elsewhere. */
  amend(candle: Candle): CandleChange;
  /** Forgets the feed's bars, to go on with those of another from this time on. Closed candles stay as they are. */
  restart(fromMs: number): void;
  /** The open time of the first candle that has not closed. Undefined before the first change. */
  closedToMs(): number | undefined;
  recent(): Recent;
  latest(): Candle | undefined;
}

export function createSequence(market: string, interval: Interval): Sequence {
  const grid = GRIDS[interval];
  /** The feed's closed bars by the open time of their candle, then by their own. */
  const parts = new Map<number, Map<number, StreamBar>>();
  const closed = new Map<number, Candle>();
  let latest: Candle | undefined;
  /** The closed parts of the forming candle as one bar, so that a tick does not add up a day of minutes again. */
  let formedSoFar: StreamBar | undefined;
  let closedToMs = BEFORE_ALL;
  let settledToMs = BEFORE_ALL;
  let frozenToMs = BEFORE_ALL;

  function sum(bars: readonly StreamBar[]): StreamBar | undefined {
    const [bar] = rollUp(bars, grid);
    return bar && bars.every(({ filled }) => filled) ? { ...bar, filled: true } : bar;
  }

  function sumOfParts(openTimeMs: number): StreamBar | undefined {
    return sum([...(parts.get(openTimeMs)?.values() ?? [])].sort(byOpenTime));
  }

  function updateOf(bar: StreamBar, isClosed: boolean): CandleChange {
    const candle: Candle = { ...bar, market, interval, closed: isClosed, filled: bar.filled === true };
    const isPast =
      latest && (bar.openTimeMs === latest.openTimeMs ? latest.closed : bar.openTimeMs < latest.openTimeMs);
    if (!latest || bar.openTimeMs >= latest.openTimeMs) latest = candle;
    if (isClosed) closed.set(bar.openTimeMs, candle);
    return { kind: isPast ? 'CORRECTION' : 'LIVE', candle };
  }

  /** Gives the open times of the candles that the bars belong to. */
  function file(bars: readonly StreamBar[]): Set<number> {
    const touched = new Set<number>();
    for (const bar of bars) {
      const openTimeMs = floorToGrid(grid, bar.openTimeMs);
      if (openTimeMs < frozenToMs) continue;
      parts.set(openTimeMs, (parts.get(openTimeMs) ?? new Map<number, StreamBar>()).set(bar.openTimeMs, bar));
      touched.add(openTimeMs);
    }
    return touched;
  }

  function close(openTimeMs: number): CandleChange[] {
    const sent = closed.get(openTimeMs);
    // A candle that subscribers have seen must close, even if the source that took over has no row for it.
    const bar = sumOfParts(openTimeMs) ?? (latest?.openTimeMs === openTimeMs ? latest : undefined);
    return bar && !(sent && sameValues(bar, sent)) ? [updateOf(bar, true)] : [];
  }

  function form(tick: StreamBar | undefined): CandleChange[] {
    if (closedToMs < frozenToMs) return [];
    const bars = formedSoFar ? [formedSoFar] : [];
    if (tick && floorToGrid(grid, tick.openTimeMs) === closedToMs) bars.push(tick);
    const bar = sum(bars);
    return bar && !(latest?.openTimeMs === closedToMs && sameValues(bar, latest)) ? [updateOf(bar, false)] : [];
  }

  function settle(toMs: number): void {
    if (toMs <= settledToMs) return;
    settledToMs = toMs;
    for (const held of [parts, closed])
      for (const openTimeMs of held.keys()) if (openTimeMs < toMs) held.delete(openTimeMs);
  }

  return {
    apply(change) {
      const touched = file(change.closed);
      const reachedMs = floorToGrid(grid, change.closedToMs);
      if (reachedMs > closedToMs) {
        touched.add(closedToMs).add(reachedMs);
        closedToMs = reachedMs;
      }
      if (touched.delete(closedToMs)) formedSoFar = sumOfParts(closedToMs);
      const updates = [...[...touched].sort((a, b) => a - b).flatMap(close), ...form(change.forming)];
      settle(floorToGrid(grid, change.settledToMs));
      return updates;
    },
    amend(candle) {
      if (candle.openTimeMs >= settledToMs) closed.set(candle.openTimeMs, candle);
      if (!latest || candle.openTimeMs >= latest.openTimeMs) latest = candle;
      return { kind: 'CORRECTION', candle };
    },
    restart(fromMs) {
      parts.clear();
      formedSoFar = undefined;
      frozenToMs = Math.max(closedToMs, fromMs);
    },
    closedToMs: () => (closedToMs === BEFORE_ALL ? undefined : closedToMs),
    recent: () => ({
      fromMs: settledToMs,
      candles: [...[...closed.values()].sort(byOpenTime), ...(latest?.closed === false ? [latest] : [])],
    }),
    latest: () => latest,
  };
}

function byOpenTime(a: StreamBar, b: StreamBar): number {
  return a.openTimeMs - b.openTimeMs;
}
