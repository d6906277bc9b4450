import { type Decimal, decimal, multiply } from '../../../domain/decimal.ts';
import { gridsByName } from '../shared/exchange/parameters.ts';

export const GRIDS_BY_NAME = gridsByName({
  '1s': 'SECOND_1',
  '1m': 'MINUTE_1',
  '3m': 'MINUTE_3',
  '5m': 'MINUTE_5',
  '15m': 'MINUTE_15',
  '30m': 'MINUTE_30',
  '1h': 'HOUR_1',
  '2h': 'HOUR_2',
  '4h': 'HOUR_4',
  '6h': 'HOUR_6',
  '8h': 'HOUR_8',
  '12h': 'HOUR_12',
  '1d': 'DAY_1',
  '1w': 'WEEK_1',
  '1M': 'MONTH_1',
});

/** Binance writes at least eight decimal places. */
export function padded(value: string): string {
  if (!/\d/.test(value)) return value;
  const [whole, fraction = ''] = value.split('.');
  return `${whole}.${fraction.padEnd(8, '0')}`;
}

/** A fixed share, so that the figures of fine candles add up to those of coarse ones. */
const TAKER_BUY_SHARE = decimal('0.48');

export function takerBuyPart(volume: string): Decimal {
  return multiply(decimal(volume), TAKER_BUY_SHARE);
}
