import { LosslessNumber } from 'lossless-json';
import type { Decimal } from '../../../domain/decimal.ts';
import type { SpotMarket } from '../shared/exchange/listing.ts';
import type { DayTicker } from '../shared/exchange/tickers.ts';

/** KuCoin cuts it to four places. */
function changeRateOf({ changeRate }: DayTicker): number {
  return Math.trunc(changeRate * 1e4) / 1e4;
}

/** It has no open. */
export function tickerRow(market: SpotMarket, ticker: DayTicker): unknown {
  return {
    symbol: market.id,
    symbolName: market.id,
    buy: ticker.bid,
    sell: ticker.ask,
    changeRate: String(changeRateOf(ticker)),
    changePrice: ticker.change,
    high: ticker.high,
    low: ticker.low,
    vol: ticker.volume,
    volValue: ticker.quoteVolume,
    last: ticker.close,
  };
}

/** Figures are pushed as bare numbers with twenty decimals. */
function long(value: Decimal): LosslessNumber {
  const [whole, fraction = ''] = value.split('.');
  return new LosslessNumber(`${whole}.${fraction.padEnd(20, '0')}`);
}

export function snapshot(market: SpotMarket, ticker: DayTicker): unknown {
  const data = {
    symbol: market.id,
    datetime: ticker.timeMs,
    buy: ticker.bid && long(ticker.bid),
    sell: ticker.ask && long(ticker.ask),
    changeRate: changeRateOf(ticker),
    changePrice: long(ticker.change),
    open: long(ticker.open),
    high: long(ticker.high),
    low: long(ticker.low),
    vol: long(ticker.volume),
    volValue: long(ticker.quoteVolume),
    lastTradedPrice: long(ticker.close),
  };
  return { sequence: String(ticker.timeMs), data };
}
