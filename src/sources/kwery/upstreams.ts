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

export function instrumentOf(name: string): Instrument {
  const [upstream = '', symbol = '', tokenId] = name.split(':');
  return { upstream, symbol, tokenId };
}

/** The one upstream whose series are named by an outcome token. */
export const POLYMARKET = 'polymarket';

/** An exchange, oracle or prediction market that Kwery collects. */
export interface Upstream {
  readonly source: string;
  readonly label?: string;
  readonly symbols: readonly string[];
  /** Finest first. */
  readonly intervals: readonly Interval[];
}

const BET_SYMBOLS = ['BTC', 'ETH', 'SOL'];
const SYMBOLS = [...BET_SYMBOLS, 'XRP'];
const USUAL_INTERVALS: readonly Interval[] = ['MINUTE_5', 'MINUTE_15', 'HOUR_1', 'HOUR_4'];

/** For a key that may not read the vendor's own list. */
export const DOCUMENTED_UPSTREAMS: readonly Upstream[] = [
  { source: 'binance', symbols: SYMBOLS, intervals: ['SECOND_1', ...USUAL_INTERVALS] },
  { source: 'binance_futures', symbols: SYMBOLS, intervals: ['SECOND_1', ...USUAL_INTERVALS] },
  { source: 'chainlink', symbols: SYMBOLS, intervals: ['MINUTE_5', 'MINUTE_15'] },
  { source: 'hyperliquid', symbols: SYMBOLS, intervals: USUAL_INTERVALS },
  { source: POLYMARKET, symbols: BET_SYMBOLS, intervals: USUAL_INTERVALS },
  { source: 'kalshi', symbols: BET_SYMBOLS, intervals: USUAL_INTERVALS },
];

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
