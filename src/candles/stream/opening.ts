import type { Call } from '../../domain/call.ts';
import type { Candle } from '../../domain/candle.ts';
import { badInput } from '../../domain/errors.ts';
import { floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import type { Messages } from '../../domain/mailbox.ts';
import { formatTime } from '../../domain/time.ts';
import { MAX_CANDLES } from '../paging.ts';
import type { CandleHistory, CandleQuery, CandleUpdate, Market } from '../types.ts';
import type { Channel } from './channel.ts';
import { unlessAborted } from './leases.ts';
import { readSettled } from './settled-candles.ts';

/** What a subscriber gets before live updates. */
export interface Opening {
  readonly kind: 'SNAPSHOT' | 'BACKFILL';
  readonly candles: readonly Candle[];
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
 * History is asked only for settled candles, which cannot change in the meantime.
 */
export async function loadOpening(
  history: CandleHistory,
  channel: Channel,
  { market, interval, fromMs }: Pick<CandleQuery, 'market' | 'interval' | 'fromMs'>,
  call: Call,
): Promise<Opening> {
  if (fromMs === undefined) {
    const latest = channel.latest() ?? (await unlessAborted(channel.loadLatest(), call.signal));
    return { kind: 'SNAPSHOT', candles: latest ? [latest] : [] };
  }

  const recent = channel.recent();
  const settled = { market, interval, fromMs, toMs: recent.fromMs, first: MAX_CANDLES };
  const older = fromMs < recent.fromMs ? await readSettled(history, settled, call) : [];
  return { kind: 'BACKFILL', candles: older.concat(recent.candles.filter((candle) => candle.openTimeMs >= fromMs)) };
}

/** The opening's candles, then the live updates. */
export function prepend({ kind, candles }: Opening, live: Messages<CandleUpdate>): Messages<CandleUpdate> {
  const unread = candles.toReversed();
  const updates: Messages<CandleUpdate> = {
    [Symbol.asyncIterator]: () => updates,
    nextTo(receiver) {
      const candle = unread.pop();
      // From the last of them on, no tick needs to pass through here.
      if (unread.length === 0) updates.nextTo = live.nextTo;
      if (candle) receiver.resolve({ done: false, value: { kind, candle } });
      else live.nextTo(receiver);
    },
    next: () => new Promise((resolve, reject) => updates.nextTo({ resolve, reject })),
    async return() {
      unread.length = 0;
      await live.return?.();
      return { done: true, value: undefined };
    },
  };
  return updates;
}
