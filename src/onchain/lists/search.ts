import { GatewayError } from '../../domain/errors.ts';
import { MAX_PAGE_SIZE } from '../../domain/page.ts';
import { type ListRoute, MAX_VENDOR_PAGES } from './walk.ts';

/**
 * Looks through a list from its top for one row. `isPast` tells a row that comes after the wanted one. Null when the
 * list does not hold it; a search that stops at its bound rejects, since the row may lie deeper.
 */
export async function searchList<Row>(
  route: ListRoute<Row>,
  key: string,
  isPast: (row: Row) => boolean,
): Promise<Row | null> {
  let cursor: string | null = null;
  for (let pages = 0; pages < MAX_VENDOR_PAGES; pages++) {
    const { rows, next }: { rows: readonly Row[]; next: string | null } = (await route.page(cursor, MAX_PAGE_SIZE))
      .value;
    const found = rows.find((row) => route.keyOf(row) === key);
    if (found) return found;
    if (next === null || rows.some(isPast)) return null;
    cursor = next;
  }
  throw new GatewayError(
    'LIMIT_EXCEEDED',
    `${route.label} cannot be asked for one item, and this one is not in the first ${MAX_VENDOR_PAGES} pages of its ` +
      'list. Page through the list to reach it.',
    { source: route.source },
  );
}
