import { z } from 'zod';
import { type Decimal, divide, storedDecimal, subtract } from '../../domain/decimal.ts';
import { type ErrorCode, GatewayError } from '../../domain/errors.ts';
import type { Provenance } from '../../domain/provenance.ts';
import type { SourceTicker } from '../../sources/shared/capabilities/tickers.ts';
import { readStored, storedProvenance, storedSource, writeStored } from '../stored.ts';

export const MAX_TICKERS = 200;

const FIGURES = [
  'lastPrice',
  'open24h',
  'high24h',
  'low24h',
  'priceChange24h',
  'volume24h',
  'quoteVolume24h',
  'bid',
  'ask',
] as const;

/** Never changed in place, so it can be shared. */
export interface Ticker extends SourceTicker {
  /** Canonical, unless the market could not be resolved. */
  readonly symbol: string;
  readonly provenance: readonly Provenance[];
  /** Only in a subscription, where a failed market cannot be null: why it has no figures. */
  readonly error?: GatewayError;
}

export interface Reading {
  readonly ticker: Ticker;
  /** When asking the source again is worth while. */
  readonly freshUntilMs: number;
}

export function isStale({ provenance, error }: Ticker): boolean {
  return error !== undefined || provenance.some(({ stale }) => stale);
}

export function asStale(ticker: Ticker): Ticker {
  return { ...ticker, provenance: ticker.provenance.map((part) => ({ ...part, stale: true })) };
}

export function failedTicker(symbol: string, error: GatewayError): Ticker {
  return { symbol, provenance: [], error };
}

/** Some vendors stamp each reply with a new time while a market stands still, so times do not count. */
export function isUnchanged(a: Ticker, b: Ticker): boolean {
  if (a === b) return true;
  return FIGURES.every((name) => a[name] === b[name]) && isStale(a) === isStale(b) && a.error?.code === b.error?.code;
}

/** The change as a fraction: exact where there is an open, and else the vendor's rounded figure. */
export function priceChangeOf({ lastPrice, open24h, priceChange24h }: SourceTicker): Decimal | null {
  return lastPrice && open24h ? divide(subtract(lastPrice, open24h), open24h) : (priceChange24h ?? null);
}

const figure = storedDecimal.optional();

const STORED_READING = z.object({
  freshUntilMs: z.number(),
  ticker: z.object({
    symbol: z.string(),
    lastPrice: figure,
    open24h: figure,
    high24h: figure,
    low24h: figure,
    priceChange24h: figure,
    volume24h: figure,
    quoteVolume24h: figure,
    bid: figure,
    ask: figure,
    timeMs: z.number().optional(),
    provenance: z.array(storedProvenance),
    error: z
      .object({
        code: z.custom<ErrorCode>((code) => typeof code === 'string'),
        message: z.string(),
        retryable: z.boolean(),
        source: storedSource.optional(),
      })
      .transform(({ code, message, ...details }) => new GatewayError(code, message, details))
      .optional(),
  }),
});

/** Names both a market's entry in the shared cache and its feed. The number is the version of their format. */
export function storeKeyOf(symbol: string): string {
  return `ticker:1:${symbol}`;
}

export function encodeReading({ ticker, freshUntilMs }: Reading): string {
  const error = ticker.error && { ...ticker.error.extensions, message: ticker.error.message };
  return writeStored({ freshUntilMs, ticker: { ...ticker, error } });
}

export function decodeReading(text: string | null | undefined): Reading | undefined {
  return readStored(STORED_READING, text);
}
