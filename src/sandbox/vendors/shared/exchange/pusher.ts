import { floorToGrid, type Grid } from '../../../../domain/grid.ts';
import { SECOND_MS } from '../../../../domain/time.ts';
import type { SandboxConnection, VendorContext } from '../../../vendor.ts';
import type { WorldCandle } from '../../../world/world.ts';
import type { Listing, SpotMarket } from './listing.ts';
import { type DayTicker, tickerOf } from './tickers.ts';

/** After a longer jump of the clock the periods in between are never pushed, as after an outage. */
const MOST_ROWS_A_TICK = 120;

interface CandleSubscription {
  readonly market: SpotMarket;
  readonly grid: Grid;
  /** `first` is true for the first push of a period. */
  frame(row: WorldCandle, first: boolean): unknown;
}

interface TickerSubscription {
  readonly market: SpotMarket;
  tickerFrame(ticker: DayTicker): unknown;
}

export type Subscription = CandleSubscription | TickerSubscription;

export interface Pusher {
  add(topic: string, subscription: Subscription): void;
  remove(topic: string): void;
}

/** Pushes each subscribed candle or ticker when it changes. With `tradesOnly`, the end of a period causes no push. */
export function startPusher(
  { clock, tickMs }: VendorContext,
  listing: Listing,
  connection: SandboxConnection,
  { tradesOnly = false } = {},
): Pusher {
  const subscriptions = new Map<string, { push(): void; checkedSecond?: number }>();

  function candlePush({ market, grid, frame }: CandleSubscription): () => void {
    let fromMs = floorToGrid(grid, clock.now());
    let pushed: WorldCandle | undefined;
    return () => {
      const rows = listing.rows(market, grid, { fromMs, limit: MOST_ROWS_A_TICK, keep: 'newest' });
      const due = tradesOnly ? rows.slice(0, rows.findLastIndex((row) => row.trades > 0) + 1) : rows;
      for (const row of due) {
        const first = row.openTimeMs !== pushed?.openTimeMs;
        const changed = first || row.volume !== pushed?.volume || (!tradesOnly && row.closed !== pushed.closed);
        if (changed) connection.send(frame(row, first));
        pushed = row;
        fromMs = row.openTimeMs;
      }
    };
  }

  function tickerPush({ market, tickerFrame }: TickerSubscription): () => void {
    let pushed: DayTicker | undefined;
    return () => {
      const ticker = tickerOf(listing, market);
      if (ticker.volume !== pushed?.volume) connection.send(tickerFrame(ticker));
      pushed = ticker;
    };
  }

  connection.every(tickMs, () => {
    // The world moves by the second.
    const second = Math.floor(clock.now() / SECOND_MS);
    for (const subscription of subscriptions.values()) {
      if (subscription.checkedSecond === second) continue;
      subscription.checkedSecond = second;
      subscription.push();
    }
  });

  return {
    add(topic, subscription) {
      connection.topics.add(topic);
      if (subscriptions.has(topic) || !subscription.market.active) return;
      subscriptions.set(topic, { push: 'grid' in subscription ? candlePush(subscription) : tickerPush(subscription) });
    },
    remove(topic) {
      connection.topics.delete(topic);
      subscriptions.delete(topic);
    },
  };
}
