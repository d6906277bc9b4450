import { z } from 'zod';
import type { SourceBar } from '../../domain/candle.ts';
import { compare, ZERO } from '../../domain/decimal.ts';
import { orUnknown, unsignedDecimal } from '../wire.ts';

/** Not always ASCII. It is sent back to the exchange as it came, so it is checked and never cleaned. */
export const instrumentId = z.string().regex(/^[^\s\p{C}]{1,64}$/u);

/** A step of zero means that the exchange sets none. */
export const priceStep = orUnknown(unsignedDecimal.refine((step) => step !== ZERO));

/** Exchanges order their columns differently, and a high below the low shows that they were read in the wrong order. */
export function checkedBar(schema: z.ZodType<SourceBar>): z.ZodType<SourceBar> {
  return schema.refine(({ high, low }) => compare(high, low) >= 0, {
    message: 'expected a high of at least the low',
    when: ({ issues }) => issues.length === 0,
  });
}
