import type { Bar, SourceBar } from '../../domain/candle.ts';
import { ZERO } from '../../domain/decimal.ts';
import { closeTimeOf, floorToGrid, type Grid } from '../../domain/grid.ts';
import { MINUTE_MS, SECOND_MS, type TimeRange } from '../../domain/time.ts';
import type { CandleSeries } from '../../sources/shared/capabilities/candles.ts';
import { compareProgress, sameValues } from './bar-order.ts';

/** How long REST may trail the socket before its word counts all the same. */
const PATIENCE_MS = 30 * SECOND_MS;
/** How far a vendor's clock may run ahead of ours. */
const MAX_SKEW_MS = MINUTE_MS;
/** Pushes beyond this many held-back periods are dropped. REST supplies them later. */
const MAX_HELD_BACK = 1000;
/** Closed bars beyond this many are no longer watched for corrections. */
const MAX_UNSETTLED = 5000;

/** What REST said about a range. */
export interface Reading extends TimeRange {
  /** The request was sent at or after this time. */
  readonly asOfMs: number;
  /** The source has seen all trading before this time. At most `toMs`. */
  readonly knownToMs: number;
  /** Oldest first. Closed by the vendor's flag, or else once a later one shows or the grace has passed. */
  readonly bars: readonly SourceBar[];
}

export interface ReconcilerChange {
  /** Bars that have closed, or have changed since they did. */
  readonly closed: readonly Bar[];
  /** The bar that opens at `closedToMs`, as far as it is known. */
  readonly forming: Bar | undefined;
  /** Every period before this has closed or is known to be empty. */
  readonly closedToMs: number;
  /** No period before this changes any more. */
  readonly settledToMs: number;
}

/** Weighs pushes and REST readings of one series, and lets a bar out only when all before it are final. No I/O. */
export interface Reconciler {
  /** For an unsettled period. True if the push casts doubt on a closed one, which only REST can resolve. */
  push(bar: SourceBar, nowMs: number): boolean;
  /** True if the reading showed trading that no push had told of. */
  read(reading: Reading): boolean;
  /** What happened since the last call. */
  takeChange(): ReconcilerChange;
  /** All that has not settled, as one change. */
  state(): ReconcilerChange;
  closedToMs(): number;
  settledToMs(): number;
  hasOpenBars(): boolean;
  /** Whether a later bar waits for the first open period to close. */
  isHoldingBack(): boolean;
}

interface Entry {
  readonly bar: Bar;
  readonly final: boolean;
  /** When these values were first seen. */
  readonly seenAtMs: number;
  readonly pushed?: boolean;
  readonly corrected?: boolean;
}

export function createReconciler(
  grid: Grid,
  { closeGraceMs, settleMs }: Pick<CandleSeries, 'closeGraceMs' | 'settleMs'>,
  startMs: number,
): Reconciler {
  const open = new Map<number, Entry>();
  const closed = new Map<number, Entry>();
  let changed: Bar[] = [];
  let closedToMs = startMs;
  let settledToMs = startMs;

  function record(entry: Entry): void {
    closed.set(entry.bar.openTimeMs, entry);
    changed.push(entry.bar);
  }

  /** Closes periods in order. `isOver` speaks for one that has no final bar. */
  function advance(isOver: (entry: Entry | undefined) => boolean): void {
    for (let entry = open.get(closedToMs); entry?.final || isOver(entry); entry = open.get(closedToMs)) {
      if (entry) record(entry);
      open.delete(closedToMs);
      closedToMs = closeTimeOf(grid, closedToMs);
    }
    if (closed.size > MAX_UNSETTLED) settle(floorToGrid(grid, closedToMs, -MAX_UNSETTLED / 2));
  }

  function settle(toMs: number): void {
    if (toMs <= settledToMs) return;
    settledToMs = toMs;
    for (const openTimeMs of closed.keys()) if (openTimeMs < toMs) closed.delete(openTimeMs);
  }

  function pushLate(bar: SourceBar, nowMs: number): boolean {
    const held = closed.get(bar.openTimeMs);
    if (held && sameValues(bar, held.bar)) return false;
    const progress = held ? compareProgress(bar, held.bar) : 1;
    // After one correction, a push may be an echo of the values that it replaced.
    const convincing = held ? progress > 0 && bar.closed !== false && !held.corrected : bar.closed === true;
    if (convincing) record({ bar, final: true, seenAtMs: nowMs, corrected: true });
    return !convincing && (progress >= 0 || bar.closed === true);
  }

  function push(bar: SourceBar, nowMs: number): boolean {
    const { openTimeMs } = bar;
    if (openTimeMs < closedToMs) return pushLate(bar, nowMs);

    const held = open.get(openTimeMs);
    const final = bar.closed === true;
    const wanted = held
      ? isLaterState(bar, held)
      : openTimeMs === closedToMs || (open.size < MAX_HELD_BACK && openTimeMs <= nowMs + MAX_SKEW_MS);
    if (wanted) open.set(openTimeMs, { bar, final, seenAtMs: nowMs, pushed: true });
    advance(() => false);
    return false;
  }

  /** Whether a row from REST replaces other values. One that is behind them is first taken for lag. */
  function overrules(row: Bar, held: Entry, asOfMs: number): boolean {
    const progress = compareProgress(row, held.bar);
    if (progress > 0 && !held.corrected) return true;
    if (asOfMs >= closeTimeOf(grid, row.openTimeMs) + Math.max(settleMs, closeGraceMs)) return true;
    return asOfMs >= held.seenAtMs + (progress < 0 ? PATIENCE_MS : 0);
  }

  /** Where REST stops being believed: if it lacks a period that was pushed, its last rows may be cut short too. */
  function caughtUpToMs({ bars, fromMs, toMs, asOfMs }: Reading): number {
    const newestMs = bars.at(-1)?.openTimeMs ?? fromMs - 1;
    const trails = [...open.keys()].some((openTimeMs) => openTimeMs > newestMs && openTimeMs < toMs);
    return trails ? Math.max(newestMs, floorToGrid(grid, asOfMs - PATIENCE_MS)) : toMs;
  }

  function read(reading: Reading): boolean {
    const { asOfMs, bars, fromMs, knownToMs } = reading;
    const believedToMs = caughtUpToMs(reading);
    let news = false;

    for (const bar of bars) {
      const { openTimeMs } = bar;
      const isLate = openTimeMs < closedToMs;
      const held = (isLate ? closed : open).get(openTimeMs);
      if (openTimeMs < settledToMs || ((isLate || held?.final) && !bar.closed)) continue;

      if (held && sameValues(bar, held.bar)) {
        // Where socket and REST agree, neither is trailing.
        const final = bar.closed === true && (held.pushed === true || openTimeMs < believedToMs);
        if (!isLate && final) open.set(openTimeMs, { ...held, final });
      } else if (held && !overrules(bar, held, asOfMs)) {
        // REST is behind. The period stays as it is, and is read again.
      } else if (isLate) {
        record({ bar, final: true, seenAtMs: asOfMs, corrected: true });
      } else {
        const final = held?.final || (bar.closed === true && openTimeMs < believedToMs);
        open.set(openTimeMs, { bar, final, seenAtMs: asOfMs });
        news ||= bar.volume !== ZERO;
      }
    }

    // A source that shows a later bar has spoken for the periods before it.
    const spokenToMs = Math.max(asOfMs - closeGraceMs, bars.at(-1)?.openTimeMs ?? 0);
    const overToMs = floorToGrid(grid, Math.min(knownToMs, believedToMs, spokenToMs));
    const listed = new Set(bars.filter((bar) => bar.closed).map((bar) => bar.openTimeMs));
    advance((entry) => {
      if (closedToMs < fromMs || closedToMs >= overToMs || listed.has(closedToMs)) return false;
      // A bar that was pushed must close even if REST never lists it as closed.
      return !entry || asOfMs >= Math.max(entry.seenAtMs, closeTimeOf(grid, closedToMs)) + PATIENCE_MS;
    });
    if (fromMs <= settledToMs) settle(floorToGrid(grid, Math.min(closedToMs, knownToMs, asOfMs - settleMs)));
    return news;
  }

  function changeOf(bars: readonly Bar[]): ReconcilerChange {
    return { closed: bars, forming: open.get(closedToMs)?.bar, closedToMs, settledToMs };
  }

  return {
    push,
    read,
    takeChange() {
      const change = changeOf(changed);
      changed = [];
      return change;
    },
    state: () => changeOf([...closed.values()].map(({ bar }) => bar)),
    closedToMs: () => closedToMs,
    settledToMs: () => settledToMs,
    hasOpenBars: () => open.size > 0,
    isHoldingBack: () => open.size > (open.has(closedToMs) ? 1 : 0),
  };
}

/** A final bar that waits behind an earlier period can still be revised. */
function isLaterState(push: SourceBar, held: Entry): boolean {
  if (held.final) return push.closed === true && compareProgress(push, held.bar) > 0;
  return push.closed === true || (compareProgress(push, held.bar) >= 0 && !sameValues(push, held.bar));
}
