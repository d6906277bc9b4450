import { ZERO } from '../../../domain/decimal.ts';
import { DAY_MS } from '../../../domain/time.ts';
import type { SpotMarket } from '../shared/exchange/listing.ts';
import type { DayTicker } from '../shared/exchange/tickers.ts';
import { padded } from './wire.ts';

export function tickerRow(market: SpotMarket, ticker: DayTicker): Record<string, string | number> {
  return {
    symbol: market.id,
    priceChange: padded(ticker.change),
    priceChangePercent: (ticker.changeRate * 100).toFixed(3),
    lastPrice: padded(ticker.close),
    bidPrice: padded(ticker.bid ?? ZERO),
    askPrice: padded(ticker.ask ?? ZERO),
    openPrice: padded(ticker.open),
    highPrice: padded(ticker.high),
    lowPrice: padded(ticker.low),
    volume: padded(ticker.volume),
    quoteVolume: padded(ticker.quoteVolume),
    openTime: ticker.timeMs - DAY_MS,
    closeTime: ticker.timeMs,
    count: ticker.trades,
  };
}

/** Keys that differ by case alone mean different things: `b` is the bid, and `B` its size. */
export function tickerEvent(market: SpotMarket, ticker: DayTicker): unknown {
  const row = tickerRow(market, ticker);
  return {
    e: '24hrTicker',
    E: ticker.timeMs,
    s: row.symbol,
    p: row.priceChange,
    P: row.priceChangePercent,
    c: row.lastPrice,
    Q: '0.01000000',
    b: row.bidPrice,
    B: '1.00000000',
    a: row.askPrice,
    A: '2.00000000',
    o: row.openPrice,
    h: row.highPrice,
    l: row.lowPrice,
    v: row.volume,
    q: row.quoteVolume,
    O: row.openTime,
    C: row.closeTime,
    L: row.count,
    n: row.count,
  };
}
