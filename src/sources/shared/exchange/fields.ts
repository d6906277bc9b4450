import { z } from 'zod';
import type { SourceBar } from '../../../domain/candle.ts';
import { compare, type Decimal, ZERO } from '../../../domain/decimal.ts';
import type { BarRow, BarSchemas } from '../bar-rows.ts';
import { decimal, integer, orUnknown, unixMs, unsignedDecimal } from '../wire.ts';

/** Not always ASCII. It is sent back to the exchange as it came, so it is checked and never cleaned. */
export const instrumentId = z.string().regex(/^[^\s\p{C}]{1,64}$/u);

/** A step of zero means that the exchange sets none. */
export const priceStep = orUnknown(unsignedDecimal.refine((step) => step !== ZERO));

/** A column of a row, or a key of an object. */
type Key = string | number;

/** Gives `schema` the values of a row under our names for them. */
export function picking<T>(layout: Readonly<Record<string, Key>>, schema: z.ZodType<T>): z.ZodType<T> {
  const keys = Object.entries(layout);
  return z.preprocess((row) => {
    if (typeof row !== 'object' || row === null) return row;
    const picked: Record<string, unknown> = {};
    for (const [name, key] of keys) picked[name] = Reflect.get(row, key);
    return picked;
  }, schema);
}

/** Where an exchange puts each value of a bar. */
type BarLayout = Readonly<
  Record<'openTimeMs' | 'open' | 'high' | 'low' | 'close' | 'volume' | 'quoteVolume', Key> &
    Partial<Record<'trades' | 'takerBuyVolume' | 'takerBuyQuoteVolume' | 'closed', Key>>
>;

/** How the values are written, where that is not in milliseconds or as a boolean. */
interface Spelling {
  readonly time?: z.ZodType<number>;
  readonly flag?: z.ZodType<boolean>;
}

type Prices<Price> = Record<'open' | 'high' | 'low' | 'close', Price>;

/** The schemas of a candle row, and `pushed` for the same row on a socket. */
export interface BarReaders extends BarSchemas {
  readonly pushed: z.ZodType<SourceBar>;
}

/** The exchanges write a value that they lack as null or `""`. */
export function blankAs(blank: null | undefined): (value: unknown) => unknown {
  return (value) => (value === null || value === '' ? blank : value);
}

/** Signs, sizes and open times are let through: the candle engine judges them alike for every source. */
export function barIn(layout: BarLayout, { time = unixMs, flag = z.boolean() }: Spelling = {}): BarReaders {
  function rowWith<Price extends Decimal | null>(price: z.ZodType<Price>): z.ZodType<BarRow & Prices<Price>> {
    const values = z.object({
      openTimeMs: time,
      open: price,
      high: price,
      low: price,
      close: price,
      volume: decimal,
      quoteVolume: decimal,
      takerBuyVolume: orUnknown(unsignedDecimal),
      takerBuyQuoteVolume: orUnknown(unsignedDecimal),
      trades: 'trades' in layout ? integer : z.null().default(null),
      closed: 'closed' in layout ? flag : z.undefined().optional(),
    });
    // Exchanges order their columns differently, and a high below the low shows that they were read in the wrong order.
    return picking(layout, values).refine(({ high, low }) => !high || !low || compare(high, low) >= 0, {
      message: 'expected a high of at least the low',
      when: ({ issues }) => issues.length === 0,
    });
  }

  return {
    row: rowWith(z.preprocess(blankAs(null), decimal.nullable())),
    pushed: rowWith(decimal),
    openTimeMs: picking({ timeMs: layout.openTimeMs }, z.object({ timeMs: time })).transform(({ timeMs }) => timeMs),
  };
}
