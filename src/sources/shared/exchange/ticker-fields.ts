import { z } from 'zod';
import { compare, type Decimal, subtract, ZERO } from '../../../domain/decimal.ts';
import type { SourceTicker } from '../capabilities/tickers.ts';
import { decimal, orUnknown, unixMs, unsignedDecimal } from '../wire.ts';
import { blankAs, instrumentId, picking } from './fields.ts';

export interface TickerRow {
  readonly id: string;
  readonly ticker: SourceTicker;
}

function figure(schema: z.ZodType<Decimal>): z.ZodType<Decimal | undefined> {
  return z.preprocess(blankAs(undefined), schema.optional());
}

/** Zero stands for an empty side of the book, or for a market without a trade. */
function priceOrNone(value: Decimal | undefined): Decimal | undefined {
  return value !== undefined && compare(value, ZERO) > 0 ? value : undefined;
}

const amount = figure(unsignedDecimal);
const price = amount.transform(priceOrNone);

const fields = z.object({
  id: instrumentId,
  lastPrice: price,
  open24h: price,
  /** The last price less the open, for a row that has no open. */
  change: figure(decimal),
  high24h: price,
  low24h: price,
  volume24h: amount,
  quoteVolume24h: amount,
  bid: price,
  ask: price,
  timeMs: orUnknown(unixMs),
});

type Layout = Readonly<Partial<Record<keyof typeof fields.shape, string>> & { id: string; lastPrice: string }>;

/**
 * Reads a ticker row, given the exchange's key for each field. The exchanges' own rates of change are rounded or cut to
 * a few digits, so they are never read: the last price and the open give the exact one.
 */
export function tickerIn(layout: Layout): z.ZodType<TickerRow> {
  // Every figure may be null, so only the presence of this key tells a ticker from a reply of another shape.
  const hasShape = (row: unknown): boolean => typeof row === 'object' && row !== null && layout.lastPrice in row;
  return z
    .unknown()
    .refine(hasShape, { message: 'expected a ticker', path: [layout.lastPrice] })
    .pipe(picking(layout, fields))
    .refine(({ high24h, low24h }) => !high24h || !low24h || compare(high24h, low24h) >= 0, {
      message: 'expected a high of at least the low',
      when: ({ issues }) => issues.length === 0,
    })
    .transform(({ id, change, ...ticker }) => {
      const { lastPrice, open24h = priceOrNone(lastPrice && change && subtract(lastPrice, change)) } = ticker;
      return { id, ticker: { ...ticker, open24h } };
    });
}
