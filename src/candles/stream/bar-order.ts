import type { Bar } from '../../domain/candle.ts';
import { compare, type Decimal } from '../../domain/decimal.ts';

const VALUES = [
  'close',
  'volume',
  'quoteVolume',
  'trades',
  'open',
  'high',
  'low',
  'takerBuyVolume',
  'takerBuyQuoteVolume',
  'fundingRate',
  'openInterest',
] as const satisfies readonly (keyof Bar)[];

export function sameValues(a: Bar, b: Bar): boolean {
  return VALUES.every((name) => a[name] === b[name]);
}

/**
 * Orders two states of one period: positive if `a` has seen more of it than `b`, zero if the values do not tell.
 * Arrival order proves nothing, but amounts only grow and the price range only widens.
 */
export function compareProgress(a: Bar, b: Bar): number {
  return (
    compareKnown(a.volume, b.volume) ||
    compareKnown(a.quoteVolume, b.quoteVolume) ||
    (a.trades === null || b.trades === null ? 0 : a.trades - b.trades) ||
    compare(a.high, b.high) + compare(b.low, a.low)
  );
}

function compareKnown(a: Decimal | null, b: Decimal | null): number {
  return a === null || b === null ? 0 : compare(a, b);
}
