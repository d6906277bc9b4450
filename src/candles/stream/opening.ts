import { unlessAborted } from '../../domain/abort.ts';
import type { Call } from '../../domain/call.ts';
import { badInput } from '../../domain/errors.ts';
import { floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import type { Mailbox } from '../../domain/mailbox.ts';
import { formatTime } from '../../domain/time.ts';
import { MAX_CANDLES } from '../paging.ts';
import type { CandleHistory, CandleSubscription, CandleUpdate, Market } from '../types.ts';
import type { Channel } from './channel.ts';
import type { Replay } from './replay-check.ts';
import { readSettled } from './settled-candles.ts';

/** What a subscriber gets before live updates. */
export interface Opening {
  readonly updates: readonly CandleUpdate[];
  readonly replay?: Replay;
}

/** The open time of the candle that contains `fromMs`. Throws if the replay from there would be too long. */
export function backfillStart(market: Market, interval: Interval, fromMs: number, nowMs: number): number {
  const grid = GRIDS[interval];
  const listedAtMs = Math.min(...market.series.map((series) => series.startsAtMs));
  const earliestMs = floorToGrid(grid, nowMs, 1 - MAX_CANDLES);
  if (Math.max(fromMs, listedAtMs) >= earliestMs) return Math.max(0, floorToGrid(grid, fromMs));
  throw badInput(
    `\`from\` lies more than ${MAX_CANDLES} ${interval} candles back. Load those before ${formatTime(earliestMs)} ` +
      'with `candles`, and subscribe from the last one that you have.',
  );
}

/**
 * Reads the channel before it first waits, so that a mailbox added in the same tick goes on exactly where this ends.
 * History is asked only for final candles, which cannot change in the meantime.
 */
export async function loadOpening(
  history: CandleHistory,
  channel: Channel,
  { market, interval, fromMs, status }: CandleSubscription,
  call: Call,
): Promise<Opening> {
  async function loadLatest(kind: CandleUpdate['kind']): Promise<Opening> {
    const known = channel.latest();
    const last = channel.isLive() ? undefined : await unlessAborted(channel.loadLast(), call.signal);
    const candle = known ?? last?.page.candles[0];
    const replay = candle === last?.page.candles[0] ? last : undefined;
    return { updates: candle ? [channel.updateOf({ kind, candle, provenance: replay?.page.provenance })] : [], replay };
  }
  if (fromMs === undefined) return loadLatest('SNAPSHOT');

  const recent = channel.recent();
  const newer = recent.candles
    .filter((candle) => candle.openTimeMs >= fromMs)
    .map((candle) => channel.updateOf({ kind: 'BACKFILL', candle }));
  const query = { market, interval, fromMs, toMs: recent.fromMs, first: MAX_CANDLES, expectsTrading: true };
  const page = fromMs < recent.fromMs ? await readSettled(history, query, call) : undefined;
  const older = page?.candles.map((candle) =>
    channel.updateOf({ kind: 'BACKFILL', candle, provenance: page.provenance, warnings: [] }),
  );
  const backfill = older?.concat(newer) ?? newer;
  // A `STATUS` repeats the latest candle, so the channel must have one even if it lies before `from`.
  const [state] = status ? (await loadLatest('STATUS')).updates : [];
  return { updates: backfill.length === 0 && state?.stale ? [state] : backfill, replay: page && { query, page } };
}

/** Puts the opening before the live updates. The first of all carries the warnings of the replay. */
export function startWith(mailbox: Mailbox<CandleUpdate>, { updates, replay }: Opening): void {
  const warnings = replay?.page.warnings ?? [];
  const warn = (first: CandleUpdate): CandleUpdate => ({ ...first, warnings: [...warnings, ...first.warnings] });
  mailbox.startWith(updates, warnings.length > 0 ? warn : undefined);
}
