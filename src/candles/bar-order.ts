import type { Bar } from '../domain/candle.ts';
import { compare, type Decimal } from '../domain/decimal.ts';
import { SECOND_MS } from '../domain/time.ts';

/** How long REST may trail the socket before its word counts all the same. */
export const PATIENCE_MS = 30 * SECOND_MS;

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

/** One state of a period, as it was seen. */
export interface BarState {
  readonly bar: Bar;
  readonly closed: boolean;
  /** When it was pushed, or asked for. */
  readonly atMs: number;
  /** It replaced a closed state, so one that shows more trading may be an echo of that. */
  readonly corrected?: boolean;
}

export interface NewState extends BarState {
  /** A `verdict` is a reply that cannot be trailing, such as one for a period that has settled. */
  readonly via: 'push' | 'reply' | 'verdict';
}

/** Which of two states of one period stands. Streams and queries both go by this. */
export function supersedes(next: NewState, held: BarState): boolean {
  if (held.closed && !next.closed) return false;
  const closes = next.closed && !held.closed;
  if (sameValues(next.bar, held.bar)) return closes;
  if (next.via === 'verdict') return true;
  const progress = compareProgress(next.bar, held.bar);
  if (progress > 0 ? !held.corrected : progress === 0 && closes) return true;
  if (next.via === 'push') return closes || (progress === 0 && !held.closed);
  // A reply that shows less trading is first taken for lag.
  return next.atMs > held.atMs + (progress < 0 ? PATIENCE_MS : 0);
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
