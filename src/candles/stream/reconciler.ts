import type { RangeWarning, SourceBar } from '../../domain/candle.ts';
import { ZERO } from '../../domain/decimal.ts';
import { closeTimeOf, floorToGrid, type Grid } from '../../domain/grid.ts';
import { periodAt } from '../../domain/ranges.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import type { CandleSeries } from '../../sources/shared/capabilities/candles.ts';
import { type BarState, compareProgress, PATIENCE_MS, sameValues, supersedes } from '../bar-order.ts';
import { type CheckedRange, isDroppedRowOf, replaceWithin, unconfirmedClose } from '../range-warnings.ts';
import type { Reading } from './series-reader.ts';
import { findWithdrawn, type StreamBar } from './withdrawn-bars.ts';

/** How long a bar that REST has shown waits for a reply that does not end before it. */
const SHORT_REPLY_PATIENCE_MS = 5 * MINUTE_MS;
/** How far a vendor's clock may run ahead of what is known of it. */
const MAX_SKEW_MS = MINUTE_MS;
/** Pushes beyond this many held-back periods are dropped. REST supplies them later. */
const MAX_HELD_BACK = 1000;
/** Closed bars beyond this many are no longer watched for corrections. */
const MAX_UNSETTLED = 5000;

export interface ReconcilerChange {
  /** Bars that have closed, or have changed since they did. */
  readonly closed: readonly StreamBar[];
  /** The bar that opens at `closedToMs`, as far as it is known. */
  readonly forming: StreamBar | undefined;
  /** Every period before this has closed or is known to be empty. */
  readonly closedToMs: number;
  /** No period before this changes any more. */
  readonly settledToMs: number;
  /** After a reading. */
  readonly checked?: CheckedRange;
}

/**
 * Weighs pushes and REST readings of one series, and lets a bar out only when all before it are final. Times are the
 * vendor's. No I/O.
 */
export interface Reconciler {
  /** For an unsettled period. Says what the push casts doubt on, if anything: only REST can resolve that. */
  push(bar: SourceBar, nowMs: number): 'a closed period' | 'the clock' | undefined;
  /** True if the reading showed trading that no push had told of. */
  read(reading: Reading): boolean;
  /** The clock has been set, so the times at which states were seen tell nothing. */
  restartWaits(nowMs: number): void;
  /** What happened since the last call. */
  takeChange(): ReconcilerChange;
  /** All that has not settled, as one change. */
  state(): ReconcilerChange;
  /** Whether the period has closed without the source's word that its values are final. */
  isUnconfirmed(openTimeMs: number): boolean;
  closedToMs(): number;
  settledToMs(): number;
  hasOpenBars(): boolean;
  /** Whether a later bar waits for the first open period to close. */
  isHoldingBack(): boolean;
}

interface Entry extends BarState {
  readonly bar: StreamBar;
  readonly pushed?: boolean;
  /** It has closed without the source's word that these values are final. */
  readonly unconfirmed?: boolean;
}

export function createReconciler(grid: Grid, series: CandleSeries, startMs: number): Reconciler {
  const { source, closeGraceMs, settleMs, revisable } = series;
  const open = new Map<number, Entry>();
  const closed = new Map<number, Entry>();
  let changed: StreamBar[] = [];
  let checked: CheckedRange | undefined;
  let warnings: readonly RangeWarning[] = [];
  let closedToMs = startMs;
  let settledToMs = startMs;

  function record(entry: Entry): void {
    closed.set(entry.bar.openTimeMs, entry);
    changed.push(entry.bar);
  }

  /** Closes periods in order. `isOver` speaks for one that has no closed bar. */
  function advance(isOver: (entry: Entry | undefined) => boolean): void {
    for (let entry = open.get(closedToMs); entry?.closed || isOver(entry); entry = open.get(closedToMs)) {
      if (entry) record(entry.closed ? entry : { ...entry, closed: true, unconfirmed: !entry.bar.filled });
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

  function pushLate(bar: SourceBar, atMs: number): boolean {
    const held = closed.get(bar.openTimeMs);
    if (held && sameValues(bar, held.bar)) return false;
    const convincing = held
      ? supersedes({ bar, closed: bar.closed !== false, atMs, via: 'push' }, held)
      : bar.closed === true;
    if (convincing) record({ bar, closed: true, atMs, corrected: true });
    return !convincing && (!held || bar.closed === true || compareProgress(bar, held.bar) >= 0);
  }

  const push: Reconciler['push'] = (bar, atMs) => {
    const { openTimeMs } = bar;
    if (openTimeMs < closedToMs) return pushLate(bar, atMs) ? 'a closed period' : undefined;

    const held = open.get(openTimeMs);
    const state = { bar, closed: bar.closed === true, atMs, via: 'push', pushed: true } as const;
    if (!held && openTimeMs > closedToMs && openTimeMs > atMs + MAX_SKEW_MS) return 'the clock';
    if (held ? supersedes(state, held) : openTimeMs === closedToMs || open.size < MAX_HELD_BACK)
      open.set(openTimeMs, state);
    advance(() => false);
    return undefined;
  };

  /** Where REST stops being believed: if it lacks a period that was pushed, its last rows may be cut short too. */
  function caughtUpToMs({ bars, fromMs, toMs, asOfMs }: Reading): number {
    const newestMs = bars.at(-1)?.openTimeMs ?? fromMs - 1;
    const trails = [...open.keys()].some((openTimeMs) => openTimeMs > newestMs && openTimeMs < toMs);
    return trails ? Math.max(newestMs, floorToGrid(grid, asOfMs - PATIENCE_MS)) : toMs;
  }

  /** True if the row is news for a period that has not closed. */
  function takeRow(bar: SourceBar, atMs: number, believedToMs: number): boolean {
    const { openTimeMs } = bar;
    const isLate = openTimeMs < closedToMs;
    const entries = isLate ? closed : open;
    const held = entries.get(openTimeMs);
    if (openTimeMs < settledToMs || ((isLate || held?.closed) && !bar.closed)) return false;

    const isBelieved = bar.closed === true && openTimeMs < believedToMs;
    if (held && sameValues(bar, held.bar)) {
      // Where socket and REST agree, neither is trailing.
      if (isBelieved || (bar.closed && held.pushed))
        entries.set(openTimeMs, { ...held, closed: true, unconfirmed: false });
      return false;
    }
    const isSettled = atMs >= closeTimeOf(grid, openTimeMs) + Math.max(settleMs, closeGraceMs);
    const via = isSettled || (revisable && atMs >= (held?.atMs ?? 0)) ? 'verdict' : 'reply';
    // If REST is behind, the period stays as it is, and is read again.
    if (held && !supersedes({ bar, closed: bar.closed === true, atMs, via }, held)) return false;
    if (isLate) record({ bar, closed: true, atMs, corrected: true });
    else open.set(openTimeMs, { bar, closed: held?.closed || isBelieved, atMs });
    return !isLate && bar.volume !== ZERO;
  }

  function withdrawMissing(reading: Reading): void {
    for (const bar of findWithdrawn([...closed.values(), ...open.values()], reading)) {
      const entry = { bar, closed: bar.openTimeMs < closedToMs, atMs: reading.asOfMs };
      if (entry.closed) record(entry);
      else open.set(bar.openTimeMs, entry);
    }
  }

  /** An odd row costs nothing where the socket has given the bar. */
  function check({ fromMs, toMs, warnings: reported }: Reading): void {
    const isWhole = (openTimeMs: number): boolean =>
      closed.has(openTimeMs) ? !closed.get(openTimeMs)?.unconfirmed : open.get(openTimeMs)?.pushed === true;
    const own = reported.filter((range) => !isDroppedRowOf(grid, range, isWhole));
    for (const [openTimeMs, { unconfirmed }] of closed) {
      if (unconfirmed && openTimeMs >= fromMs && openTimeMs < toMs)
        own.push({ ...periodAt(grid, openTimeMs), warning: unconfirmedClose(source) });
    }
    checked = { fromMs, toMs, warnings: own };
    warnings = replaceWithin(warnings, checked).filter((range) => range.toMs > settledToMs);
  }

  function read(reading: Reading): boolean {
    const { asOfMs, bars, fromMs, knownToMs } = reading;
    const believedToMs = revisable ? reading.toMs : caughtUpToMs(reading);
    let news = false;
    for (const bar of bars) if (takeRow(bar, asOfMs, believedToMs)) news = true;
    if (revisable) withdrawMissing(reading);

    // A source that shows a later bar has spoken for the periods before it.
    const newestMs = bars.at(-1)?.openTimeMs ?? 0;
    const overToMs = floorToGrid(grid, Math.min(knownToMs, believedToMs, Math.max(asOfMs - closeGraceMs, newestMs)));
    const listed = new Set(bars.filter((bar) => bar.closed).map((bar) => bar.openTimeMs));
    advance((entry) => {
      if (closedToMs < fromMs || closedToMs >= overToMs || listed.has(closedToMs)) return false;
      if (!entry || entry.bar.filled) return true;
      // A bar that subscribers may have seen must close even if REST never lists it as closed.
      const patienceMs = entry.pushed || newestMs >= closedToMs ? PATIENCE_MS : SHORT_REPLY_PATIENCE_MS;
      return asOfMs >= Math.max(entry.atMs, closeTimeOf(grid, closedToMs)) + patienceMs;
    });
    check(reading);
    if (fromMs <= settledToMs)
      settle(floorToGrid(grid, Math.min(closedToMs, knownToMs, reading.settledToMs, asOfMs - settleMs)));
    return news;
  }

  function changeOf(bars: readonly StreamBar[], range: CheckedRange | undefined): ReconcilerChange {
    return { closed: bars, forming: open.get(closedToMs)?.bar, closedToMs, settledToMs, checked: range };
  }

  return {
    push,
    read,
    restartWaits(atMs) {
      for (const entries of [open, closed]) for (const [key, entry] of entries) entries.set(key, { ...entry, atMs });
    },
    takeChange() {
      const change = changeOf(changed, checked);
      changed = [];
      checked = undefined;
      return change;
    },
    state: () =>
      changeOf(
        [...closed.values()].map(({ bar }) => bar),
        { fromMs: settledToMs, toMs: Infinity, warnings },
      ),
    isUnconfirmed: (openTimeMs) => closed.get(openTimeMs)?.unconfirmed === true,
    closedToMs: () => closedToMs,
    settledToMs: () => settledToMs,
    hasOpenBars: () => open.size > 0,
    isHoldingBack: () => open.size > (open.has(closedToMs) ? 1 : 0),
  };
}
