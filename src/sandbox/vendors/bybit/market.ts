import { max, min } from '../../../domain/decimal.ts';
import type { VendorContext } from '../../vendor.ts';
import { createListing, type Listing, type SpotMarket } from '../shared/exchange/listing.ts';
import { gridsByName } from '../shared/exchange/parameters.ts';
import type { DayTicker } from '../shared/exchange/tickers.ts';

export const GRIDS_BY_NAME = gridsByName({
  1: 'MINUTE_1',
  3: 'MINUTE_3',
  5: 'MINUTE_5',
  15: 'MINUTE_15',
  30: 'MINUTE_30',
  60: 'HOUR_1',
  120: 'HOUR_2',
  240: 'HOUR_4',
  360: 'HOUR_6',
  720: 'HOUR_12',
  D: 'DAY_1',
  W: 'WEEK_1',
  M: 'MONTH_1',
});

/** On Bybit a candle opens at the close before it, and its high and low take that price in. */
export function createBybitListing(context: VendorContext, venue: string): Listing {
  const { world } = context;
  const listing = createListing(context, venue, ({ base, quote }) => `${base}${quote}`);
  return {
    ...listing,
    // The spot list has no status for a market that has stopped: it leaves it out.
    markets: () => listing.markets().filter((market) => market.active),
    rows: (market, grid, query) =>
      listing.rows(market, grid, query).map((row, index, rows) => {
        if (row.openTimeMs <= world.startsAtMs) return row;
        const open = rows[index - 1]?.close ?? world.price(market, row.openTimeMs - 1);
        return { ...row, open, high: max(row.high, open), low: min(row.low, open) };
      }),
  };
}

/** As it is pushed. REST adds the bid and the ask. */
export function tickerRow(market: SpotMarket, ticker: DayTicker): Record<string, string> {
  return {
    symbol: market.id,
    lastPrice: ticker.close,
    prevPrice24h: ticker.open,
    price24hPcnt: ticker.changeRate.toFixed(4),
    highPrice24h: ticker.high,
    lowPrice24h: ticker.low,
    volume24h: ticker.volume,
    turnover24h: ticker.quoteVolume,
  };
}
