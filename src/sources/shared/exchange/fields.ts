import { z } from 'zod';
import type { Bar, SourceBar } from '../../../domain/candle.ts';
import { compare, ZERO } from '../../../domain/decimal.ts';
import { count, orUnknown, unixMs, unsignedDecimal } from '../wire.ts';

/** Not always ASCII. It is sent back to the exchange as it came, so it is checked and never cleaned. */
export const instrumentId = z.string().regex(/^[^\s\p{C}]{1,64}$/u);

/** A step of zero means that the exchange sets none. */
export const priceStep = orUnknown(unsignedDecimal.refine((step) => step !== ZERO));

type Place = string | number;

/** Where an exchange puts each value of a bar: a column of a row, or a key of an object. */
type BarLayout = Readonly<
  Record<Exclude<keyof Bar, 'trades' | 'fundingRate' | 'openInterest'>, Place> & { trades?: Place; closed?: Place }
>;

/** How the values are written, where that is not in milliseconds or as a boolean. */
interface Spelling {
  readonly time?: z.ZodType<number>;
  readonly flag?: z.ZodType<boolean>;
}

export function barIn(layout: BarLayout, { time = unixMs, flag = z.boolean() }: Spelling = {}): z.ZodType<SourceBar> {
  const places = Object.entries(layout);
  const values = z.object({
    openTimeMs: time,
    open: unsignedDecimal,
    high: unsignedDecimal,
    low: unsignedDecimal,
    close: unsignedDecimal,
    volume: unsignedDecimal,
    quoteVolume: unsignedDecimal,
    trades: 'trades' in layout ? count : z.null().default(null),
    closed: 'closed' in layout ? flag : z.undefined().optional(),
  });

  function pick(row: unknown): unknown {
    if (typeof row !== 'object' || row === null) return row;
    const picked: Record<string, unknown> = {};
    for (const [name, place] of places) picked[name] = Reflect.get(row, place);
    return picked;
  }

  // Exchanges order their columns differently, and a high below the low shows that they were read in the wrong order.
  return z.preprocess(pick, values).refine(({ high, low }) => compare(high, low) >= 0, {
    message: 'expected a high of at least the low',
    when: ({ issues }) => issues.length === 0,
  });
}
