import type { z } from 'zod';
import type { SourceBar } from '../../domain/candle.ts';
import { type Decimal, ZERO } from '../../domain/decimal.ts';
import type { SourceName } from '../../domain/source-name.ts';
import type { OddRow } from './capabilities/candles.ts';
import { decode } from './wire.ts';

type Price = 'open' | 'high' | 'low' | 'close';

/** A row as the vendor wrote it. Its schema should let signs and missing prices through, to be judged in one place. */
export type BarRow = Omit<SourceBar, Price> & Readonly<Record<Price, Decimal | null>>;

export interface BarSchemas {
  readonly row: z.ZodType<BarRow>;
  /** Reads only the open time from the same input, to tell which period an unreadable row costs. */
  readonly openTimeMs: z.ZodType<number>;
}

export interface DecodedBars {
  readonly bars: SourceBar[];
  readonly oddRows: OddRow[];
}

/** A reply of fewer rows than this may hold nothing but odd ones by chance. */
const ROWS_THAT_SHOW_A_SHAPE = 3;

/**
 * Reads candle rows one by one, so that an odd row costs only itself. A row with neither prices nor trading is a gap.
 * Throws `UPSTREAM_BAD_RESPONSE` if no row can be read, since then it is the shape that we do not know.
 */
export function decodeBars(source: SourceName, schemas: BarSchemas, items: readonly unknown[]): DecodedBars {
  const bars: SourceBar[] = [];
  const priceless: OddRow[] = [];
  const unreadable: OddRow[] = [];
  for (const item of items) {
    const { data: row } = schemas.row.safeParse(item);
    if (!row) unreadable.push({ openTimeMs: schemas.openTimeMs.safeParse(item).data, problem: 'cannot be read' });
    else if (hasPrices(row)) bars.push(row);
    else if (showsTrading(row)) priceless.push({ openTimeMs: row.openTimeMs, problem: 'has volume but no prices' });
  }
  const isUnknownShape =
    unreadable.length === items.length &&
    (items.length >= ROWS_THAT_SHOW_A_SHAPE || unreadable.some(({ openTimeMs }) => openTimeMs === undefined));
  // Throws, naming the field that did not match.
  if (isUnknownShape) decode(source, schemas.row, items[0]);
  return { bars, oddRows: [...priceless, ...unreadable] };
}

function hasPrices(row: BarRow): row is SourceBar {
  return row.open !== null && row.high !== null && row.low !== null && row.close !== null;
}

function showsTrading({ volume, quoteVolume, trades }: BarRow): boolean {
  return (volume ?? ZERO) !== ZERO || (quoteVolume ?? ZERO) !== ZERO || (trades ?? 0) !== 0;
}
