import { add, type Decimal, subtract } from '../../../../domain/decimal.ts';
import { closeTimeOf, fixedGrid, GRIDS } from '../../../../domain/grid.ts';
import { DAY_MS } from '../../../../domain/time.ts';
import type { WorldCandle } from '../../../world/world.ts';
import type { Listing, SpotMarket } from './listing.ts';

/** A market's latest 1,440 minute candles joined into one. Those of a halted market are frozen at its last day. */
export interface DayTicker extends WorldCandle {
  readonly timeMs: number;
  /** `close` less `open`. */
  readonly change: Decimal;
  /** `change` as a fraction of `open`. Each exchange rounds it in its own way. */
  readonly changeRate: number;
  /** Null when the book is empty. */
  readonly bid: Decimal | null;
  readonly ask: Decimal | null;
}

export function tickerOf(listing: Listing, market: SpotMarket): DayTicker {
  const timeMs = listing.tradedUntilMs(market);
  const grid = fixedGrid(DAY_MS, closeTimeOf(GRIDS.MINUTE_1, timeMs) % DAY_MS);
  const [day] = listing.rows(market, grid, { limit: 1, keep: 'newest' });
  if (!day) throw new Error(`${market.id} has not traded yet.`);
  const change = subtract(day.close, day.open);
  return {
    ...day,
    timeMs,
    change,
    changeRate: Number(change) / Number(day.open),
    bid: market.active ? day.close : null,
    ask: market.active ? add(day.close, market.priceStep) : null,
  };
}
