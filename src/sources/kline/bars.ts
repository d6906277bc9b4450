import { z } from 'zod';
import { type DecodedBars, decodeBars } from '../shared/bar-rows.ts';
import { BAR_SCHEMAS } from '../shared/coingecko/bar.ts';
import { SOURCE } from './envelope.ts';

const NAMED = z.object({ interval: z.string() });

/** Reads the rows of a reply or of a push. One that names another interval is unreadable. */
export function readBars(rows: readonly unknown[], intervalName: string): DecodedBars {
  const isOfInterval = (row: unknown): boolean =>
    (NAMED.safeParse(row).data?.interval ?? intervalName) === intervalName;
  const row = z.unknown().refine(isOfInterval, 'another interval').pipe(BAR_SCHEMAS.row);
  return decodeBars(SOURCE, { ...BAR_SCHEMAS, row }, rows);
}
