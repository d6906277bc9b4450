import { fixedGrid, GRIDS } from '../../../domain/grid.ts';
import { HOUR_MS } from '../../../domain/time.ts';
import type { WireCandle } from '../shared/exchange/habits.ts';
import type { SpotMarket } from '../shared/exchange/listing.ts';
import { gridsByName } from '../shared/exchange/parameters.ts';
import type { DayTicker } from '../shared/exchange/tickers.ts';

const HONG_KONG_MIDNIGHT_MS = -8 * HOUR_MS;

export const GRIDS_BY_NAME = gridsByName({
  '1s': 'SECOND_1',
  '1m': 'MINUTE_1',
  '3m': 'MINUTE_3',
  '5m': 'MINUTE_5',
  '15m': 'MINUTE_15',
  '30m': 'MINUTE_30',
  '1H': 'HOUR_1',
  '2H': 'HOUR_2',
  '4H': 'HOUR_4',
  '6Hutc': 'HOUR_6',
  '12Hutc': 'HOUR_12',
  '1Dutc': 'DAY_1',
  '6H': fixedGrid(GRIDS.HOUR_6.lengthMs, HONG_KONG_MIDNIGHT_MS),
  '12H': fixedGrid(GRIDS.HOUR_12.lengthMs, HONG_KONG_MIDNIGHT_MS),
  '1D': fixedGrid(GRIDS.DAY_1.lengthMs, HONG_KONG_MIDNIGHT_MS),
});

export function columnsOf(row: WireCandle): string[] {
  const { open, high, low, close, volume, quoteVolume } = row;
  return [String(row.openTimeMs), open, high, low, close, volume, quoteVolume, quoteVolume, row.closed ? '1' : '0'];
}

/** An empty side of the book is `""`. */
export function tickerRow(market: SpotMarket, ticker: DayTicker): unknown {
  return {
    instType: 'SPOT',
    instId: market.id,
    last: ticker.close,
    askPx: ticker.ask ?? '',
    bidPx: ticker.bid ?? '',
    open24h: ticker.open,
    high24h: ticker.high,
    low24h: ticker.low,
    volCcy24h: ticker.quoteVolume,
    vol24h: ticker.volume,
    ts: String(ticker.timeMs),
  };
}
