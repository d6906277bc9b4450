import { floorToGrid, type Grid } from '../../../../domain/grid.ts';
import type { SandboxConnection, VendorContext } from '../../../vendor.ts';
import type { WorldCandle } from '../../../world/world.ts';
import type { Listing, SpotMarket } from './listing.ts';

/** After a longer jump of the clock the periods in between are never pushed, as after an outage. */
const MOST_ROWS_A_TICK = 120;

export interface Subscription {
  readonly market: SpotMarket;
  readonly grid: Grid;
  /** `first` is true for the first push of a period. */
  frame(row: WorldCandle, first: boolean): unknown;
}

export interface CandlePusher {
  add(topic: string, subscription: Subscription): void;
  remove(topic: string): void;
}

interface Progress extends Subscription {
  /** Earlier periods have had their last push. */
  fromMs: number;
  checkedAtMs?: number;
  pushed?: WorldCandle;
}

/** Pushes each subscribed candle when it changes or closes. With `tradesOnly`, nothing but a trade causes a push. */
export function startCandlePusher(
  { clock, tickMs }: VendorContext,
  listing: Pick<Listing, 'rows'>,
  connection: SandboxConnection,
  { tradesOnly = false } = {},
): CandlePusher {
  const subscriptions = new Map<string, Progress>();

  function advance(progress: Progress): void {
    const { market, grid, fromMs } = progress;
    const rows = listing.rows(market, grid, { fromMs, limit: MOST_ROWS_A_TICK, keep: 'newest' });
    const due = tradesOnly ? rows.slice(0, rows.findLastIndex((row) => row.trades > 0) + 1) : rows;
    for (const row of due) {
      const { pushed } = progress;
      const first = row.openTimeMs !== pushed?.openTimeMs;
      const changed = first || row.volume !== pushed.volume || (!tradesOnly && row.closed !== pushed.closed);
      if (changed) connection.send(progress.frame(row, first));
      progress.pushed = row;
      progress.fromMs = row.openTimeMs;
    }
  }

  connection.every(tickMs, () => {
    const nowMs = clock.now();
    for (const progress of subscriptions.values()) {
      // The world moves by the second.
      if (Math.floor(nowMs / 1000) === Math.floor((progress.checkedAtMs ?? 0) / 1000)) continue;
      progress.checkedAtMs = nowMs;
      advance(progress);
    }
  });

  return {
    add(topic, subscription) {
      connection.topics.add(topic);
      if (subscriptions.has(topic) || !subscription.market.active) return;
      subscriptions.set(topic, { ...subscription, fromMs: floorToGrid(subscription.grid, clock.now()) });
    },
    remove(topic) {
      connection.topics.delete(topic);
      subscriptions.delete(topic);
    },
  };
}
