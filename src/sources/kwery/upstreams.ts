import type { Interval } from '../../domain/grid.ts';

/** One series at Kwery. Its upstream is always named: without one, dollar prices and probabilities share a list. */
export interface Instrument {
  readonly upstream: string;
  readonly symbol: string;
  /** Polymarket's outcome token. */
  readonly tokenId?: string;
}

export function nameOf({ upstream, symbol, tokenId }: Instrument): string {
  return tokenId === undefined ? `${upstream}:${symbol}` : `${upstream}:${symbol}:${tokenId}`;
}

interface Traits {
  /** Null where it is not known. */
  readonly quote: string | null;
  /** What the rows' `volume` counts. Null where it is not measured or its unit is not known. */
  readonly volume: 'base' | 'quote' | null;
  /** Its prices are those of a bet about the symbol, from 0 to 1, and not the symbol's. */
  readonly prediction?: boolean;
}

const TRAITS: ReadonlyMap<string, Traits> = new Map([
  ['binance', { quote: 'USDT', volume: 'base' }],
  ['binance_futures', { quote: 'USDT', volume: 'base' }],
  ['hyperliquid', { quote: 'USD', volume: 'base' }],
  ['chainlink', { quote: 'USD', volume: null }],
  ['polymarket', { quote: 'USDC', volume: 'quote', prediction: true }],
  ['kalshi', { quote: 'USD', volume: null, prediction: true }],
]);

export function traitsOf(upstream: string): Traits {
  return TRAITS.get(upstream) ?? { quote: null, volume: null };
}

/**
 * Days are left out and rolled up: the vendor has both `1d` and `24h`, allows them on different plans, and does not
 * say whether they are the same or where they start.
 */
export const INTERVAL_NAMES: ReadonlyMap<Interval, string> = new Map([
  ['SECOND_1', '1s'],
  ['MINUTE_5', '5m'],
  ['MINUTE_15', '15m'],
  ['HOUR_1', '1h'],
  ['HOUR_4', '4h'],
]);
