import { type Decimal, ZERO } from '../../../../domain/decimal.ts';
import { ceilToGrid, closeTimeOf, floorToGrid, type Grid } from '../../../../domain/grid.ts';
import { DAY_MS, type TimeRange } from '../../../../domain/time.ts';
import type { VendorContext } from '../../../vendor.ts';
import type { SeriesSpec, World, WorldCandle } from '../../../world/world.ts';

/** A market that is no longer active traded for this long from the world's start. */
export const HALTED_AFTER_MS = 180 * DAY_MS;

export interface SpotMarket extends SeriesSpec {
  readonly id: string;
  readonly active: boolean;
  readonly priceStep: Decimal;
}

export interface RowQuery extends Partial<TimeRange> {
  readonly limit: number;
  /** Which end survives when the range holds more than `limit` rows. */
  readonly keep: 'oldest' | 'newest';
}

/** The world's spot markets as one exchange trades them. */
export interface Listing {
  /** The readings `newListings` and `delisted` name base assets, with commas between them, that come or go. */
  markets(): SpotMarket[];
  find(id: string | null | undefined): SpotMarket | undefined;
  /** Now, or the last moment before the market was halted. */
  tradedUntilMs(market: SpotMarket): number;
  /** Oldest first. A period without trades is flat at the last price, unless the reading `emptyPeriods` is `absent`. */
  rows(market: SpotMarket, grid: Grid, query: RowQuery): WorldCandle[];
}

export function createListing(
  { world, clock, readings }: VendorContext,
  venue: string,
  idOf: (pair: SeriesSpec) => string,
): Listing {
  function marketOf(pair: World['spotMarkets'][number]): SpotMarket {
    const series = { ...pair, venue };
    return { ...series, id: idOf(pair), priceStep: world.priceStep(series) };
  }
  const established = world.spotMarkets.map(marketOf);

  function markets(): SpotMarket[] {
    const added = readings.newListings?.split(',').map((base) => marketOf({ base, quote: 'USDT', active: true }));
    const delisted = readings.delisted?.split(',');
    return [...established, ...(added ?? [])].filter(({ base }) => !delisted?.includes(base));
  }

  function rowsIn(market: SpotMarket, grid: Grid, range: TimeRange, asOfMs: number): WorldCandle[] {
    const traded = world
      .candles(market, grid, range, asOfMs)
      .map((row) => (market.active ? row : { ...row, closed: true }));
    if (readings.emptyPeriods === 'absent') return traded;
    const byOpenTime = new Map(traded.map((row) => [row.openTimeMs, row]));
    const rows: WorldCandle[] = [];
    for (let openTimeMs = range.fromMs; openTimeMs < range.toMs; openTimeMs = closeTimeOf(grid, openTimeMs)) {
      const closed = closeTimeOf(grid, openTimeMs) <= clock.now();
      rows.push(
        byOpenTime.get(openTimeMs) ??
          flatRow(openTimeMs, rows.at(-1)?.close ?? world.price(market, openTimeMs), closed),
      );
    }
    return rows;
  }

  function tradedUntilMs(market: SpotMarket): number {
    return market.active ? clock.now() : Math.min(clock.now(), world.startsAtMs + HALTED_AFTER_MS - 1);
  }

  return {
    markets,
    tradedUntilMs,
    find: (id) => markets().find((market) => market.id === id),
    rows(market, grid, { fromMs = 0, toMs = Number.POSITIVE_INFINITY, limit, keep }) {
      const asOfMs = tradedUntilMs(market);
      let startMs = Math.max(ceilToGrid(grid, Math.min(fromMs, asOfMs + 1)), floorToGrid(grid, world.startsAtMs));
      let endMs = ceilToGrid(grid, Math.min(toMs, asOfMs + 1));
      let rows: WorldCandle[] = [];
      while (rows.length < limit && startMs < endMs) {
        const wanted = limit - rows.length;
        if (keep === 'oldest') {
          const range = { fromMs: startMs, toMs: Math.min(endMs, floorToGrid(grid, startMs, wanted)) };
          rows = [...rows, ...rowsIn(market, grid, range, asOfMs)];
          startMs = range.toMs;
        } else {
          const range = { fromMs: Math.max(startMs, floorToGrid(grid, endMs, -wanted)), toMs: endMs };
          rows = [...rowsIn(market, grid, range, asOfMs), ...rows];
          endMs = range.fromMs;
        }
      }
      return rows;
    },
  };
}

function flatRow(openTimeMs: number, price: Decimal, closed: boolean): WorldCandle {
  return {
    openTimeMs,
    open: price,
    high: price,
    low: price,
    close: price,
    volume: ZERO,
    quoteVolume: ZERO,
    trades: 0,
    closed,
  };
}
