import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Bookmark } from './bookmark.ts';

/** Of one reader's way through one list. */
const MAX_ROWS = 2000;
const MAX_ROWS_IN_ALL = 200_000;

/** A row that a walk has gone by, and the vendor's cursor of the page that it was on. */
export interface PassedRow {
  readonly mark: string;
  readonly page: string | null;
}

/**
 * What lies before a cursor in a ranking. Rows change places between two requests, so only the whole set tells which
 * are still to come, and that is too much for a cursor to hold. It keeps no values, which are read afresh.
 */
export interface PassedRows {
  /** Gives a key that depends only on the arguments, so that equal pages have equal cursors. */
  remember(list: string, rows: readonly PassedRow[]): string;
  /** Empty in another process, or once forgotten. */
  recall(list: string, bookmark: Bookmark): readonly PassedRow[];
}

export function createPassedRows(): PassedRows {
  const walks = new LRUCache<string, readonly PassedRow[]>({
    maxSize: MAX_ROWS_IN_ALL,
    sizeCalculation: (rows) => rows.length + 1,
  });
  return {
    remember(list, rows) {
      const content = JSON.stringify([rows.map(({ mark }) => mark), [...new Set(rows.map(({ page }) => page))]]);
      const key = createHash('sha256').update(content).digest('base64url').slice(0, 12);
      walks.set(key + list, rows);
      return key;
    },
    recall: (list, { passed }) =>
      (passed &&
        walks
          .get(passed[0] + list)
          ?.slice(0, passed[1])
          .slice(-MAX_ROWS)) ??
      [],
  };
}
