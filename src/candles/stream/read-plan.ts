import { closeTimeOf, floorToGrid, type Grid } from '../../domain/grid.ts';
import { MINUTE_MS, SECOND_MS, type TimeRange } from '../../domain/time.ts';
import type { CandleSeries } from '../../sources/shared/capabilities/candles.ts';
import { LONGEST_BACKOFF_MS } from './read-failures.ts';
import type { Reconciler } from './reconciler.ts';
import type { Reading } from './series-reader.ts';

/** How often closed periods that may still change are read again. */
const AUDIT_PERIOD_MS = MINUTE_MS;
/** Where that takes more rows than this, it is done less often in proportion: a vendor may charge by the row. */
const AUDIT_ROWS = 300;
/** A timer may fire a little early, and a reading from just before the grace ends would prove nothing. */
const TIMER_MARGIN_MS = 25;
/** How long after a period's end REST is first expected to show the next one. */
const EARLY_CLOSE_MS = SECOND_MS;
/** The time that a follower gives the holder's reading to arrive. */
const FOLLOWER_SLACK_MS = 5 * SECOND_MS;
/** They leave time to tell a subscriber within 30 seconds that the source is gone. */
const LONGEST_WATCHED_SILENCE_MS = 15 * SECOND_MS;
const LONGEST_WATCHED_GAP_MS = 20 * SECOND_MS;
const LONGEST_QUIET_FACTOR = 4;
/** A long gap is filled in parts, so that no burst overflows the mailbox of a prompt reader. */
const MAX_PERIODS_PER_READ = 1000;
const NEVER = Number.POSITIVE_INFINITY;

/** `following`: another replica holds the feed, and this one reads only what that one's messages leave open. */
export type FeedMode = 'pushed' | 'polled' | 'following';

/** Decides when a feed asks REST, and for what. Reads are the series' `refreshMs` apart, but for news of an outage. */
export interface ReadPlan {
  /** `isWatched` if a subscriber wants to hear of an outage, which silence would otherwise hide for longer. */
  dueAtMs(mode: FeedMode, isWatched: boolean): number;
  /** `urgent` if candles may be waiting for it. */
  next(nowMs: number): { range: TimeRange; urgent: boolean };
  notePush(nowMs: number): void;
  /** Pushes before now may have been lost. */
  noteGap(nowMs: number): void;
  /** The clock has been set. What happened so far counts as no later than now, and a read is due. */
  noteJump(nowMs: number): void;
  /** A ping suggests that the source has gone or is back, so a read is due whatever it costs. */
  noteHint(nowMs: number): void;
  /** A closed period is in doubt. */
  noteDispute(nowMs: number): void;
  /** Call it before the reconciler has the reading. */
  noteReading(reading: Reading): void;
  noteFailure(nowMs: number, waitMs: number): void;
}

export function createReadPlan(
  grid: Grid,
  { closeGraceMs, refreshMs, settleMs, ping }: CandleSeries,
  silenceMs: number,
  reconciler: Reconciler,
): ReadPlan {
  const auditPeriodMs = AUDIT_PERIOD_MS * Math.max(1, settleMs / grid.lengthMs / AUDIT_ROWS);
  let readAtMs = 0;
  let newestRowMs = 0;
  let auditedAtMs = 0;
  let pushedAtMs = 0;
  let failedAtMs = 0;
  let retryAtMs = 0;
  let hintAtMs = NEVER;
  let gapAtMs = NEVER;
  let disputeAtMs = NEVER;
  let readsSincePush = 0;

  function closeDueAtMs(): number {
    const endMs = closeTimeOf(grid, reconciler.closedToMs());
    // A reply that shows the waiting bar closes this one within its grace. That is worth one try.
    const isEarly = reconciler.isHoldingBack() && readAtMs < endMs + EARLY_CLOSE_MS;
    const dueAtMs = endMs + (isEarly ? Math.min(EARLY_CLOSE_MS, closeGraceMs) : closeGraceMs) + TIMER_MARGIN_MS;
    // With no bar waiting, there is no hurry to learn that a period was empty.
    return reconciler.hasOpenBars() ? dueAtMs : Math.max(dueAtMs, readAtMs + silenceMs);
  }

  function auditDueAtMs(): number {
    if (reconciler.settledToMs() === reconciler.closedToMs()) return NEVER;
    return Math.min(disputeAtMs, Math.max(auditedAtMs, closeTimeOf(grid, reconciler.settledToMs())) + auditPeriodMs);
  }

  /** Likeliest to change are the periods that closed within their grace, and those that a late source has yet to fill. */
  function unsureFromMs(): number {
    return Math.max(reconciler.settledToMs(), floorToGrid(grid, Math.min(readAtMs - closeGraceMs, newestRowMs)));
  }

  function refreshDueAtMs(mode: FeedMode, isWatched: boolean): number {
    if (mode === 'polled') return readAtMs;
    const factor = mode === 'following' ? LONGEST_QUIET_FACTOR : Math.max(1, readsSincePush - 1);
    const waitMs = silenceMs * Math.min(factor, LONGEST_QUIET_FACTOR);
    return Math.max(readAtMs, pushedAtMs) + (isWatched ? Math.min(waitMs, LONGEST_WATCHED_SILENCE_MS) : waitMs);
  }

  return {
    dueAtMs(mode, isWatched) {
      const gapMs = isWatched && !ping ? Math.min(refreshMs, LONGEST_WATCHED_GAP_MS) : refreshMs;
      const allowedAtMs = Math.max(readAtMs + gapMs, failedAtMs + gapMs, retryAtMs);
      const routineAtMs = Math.max(
        allowedAtMs,
        Math.min(closeDueAtMs(), auditDueAtMs(), refreshDueAtMs(mode, isWatched)),
      );
      // Where polls are that far apart, most of the 30 seconds is gone.
      const slackMs = mode === 'following' ? (gapMs < refreshMs ? SECOND_MS : FOLLOWER_SLACK_MS) : 0;
      return Math.min(routineAtMs + slackMs, Math.max(allowedAtMs, gapAtMs), hintAtMs);
    },
    next(nowMs) {
      hintAtMs = NEVER;
      const closedToMs = reconciler.closedToMs();
      const isAudit = auditDueAtMs() <= nowMs + TIMER_MARGIN_MS;
      const fromMs = isAudit ? reconciler.settledToMs() : Math.min(closedToMs, unsureFromMs());
      const endMs = closeTimeOf(grid, Math.max(nowMs, closedToMs));
      return {
        range: { fromMs, toMs: Math.min(endMs, floorToGrid(grid, closedToMs, MAX_PERIODS_PER_READ)) },
        urgent: gapAtMs !== NEVER || closeDueAtMs() <= nowMs + TIMER_MARGIN_MS,
      };
    },
    notePush(nowMs) {
      pushedAtMs = nowMs;
      readsSincePush = 0;
    },
    noteGap(nowMs) {
      gapAtMs = nowMs;
    },
    noteJump(nowMs) {
      readAtMs = Math.min(readAtMs, nowMs);
      auditedAtMs = Math.min(auditedAtMs, nowMs);
      pushedAtMs = Math.min(pushedAtMs, nowMs);
      failedAtMs = Math.min(failedAtMs, nowMs);
      // A ban that still holds is enforced by the HTTP client, which then names the wait again.
      retryAtMs = Math.min(retryAtMs, nowMs + LONGEST_BACKOFF_MS);
      if (disputeAtMs !== NEVER) disputeAtMs = nowMs;
      gapAtMs = nowMs;
    },
    noteHint(nowMs) {
      hintAtMs = nowMs;
    },
    noteDispute(nowMs) {
      disputeAtMs = nowMs;
    },
    noteReading({ fromMs, asOfMs, bars }) {
      // The holder may be further on than this replica, and then its reading leaves a hole.
      if (fromMs > reconciler.closedToMs()) return;
      readAtMs = Math.max(readAtMs, asOfMs);
      newestRowMs = Math.max(newestRowMs, bars.at(-1)?.openTimeMs ?? 0);
      readsSincePush++;
      if (asOfMs >= gapAtMs) gapAtMs = NEVER;
      if (fromMs > reconciler.settledToMs()) return;
      auditedAtMs = Math.max(auditedAtMs, asOfMs);
      if (asOfMs >= disputeAtMs) disputeAtMs = NEVER;
    },
    noteFailure(nowMs, waitMs) {
      failedAtMs = nowMs;
      retryAtMs = nowMs + waitMs;
    },
  };
}
