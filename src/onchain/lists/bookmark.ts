import { createHash } from 'node:crypto';
import { z } from 'zod';
import { MAX_PAGE_SIZE } from '../../domain/page.ts';
import { SOURCE_NAMES } from '../../domain/source-name.ts';

/** A row's position in a list whose order never changes. Compared item by item; the list runs from high to low. */
export type Rank = readonly number[];

/** Three rows, so that one of them may move or vanish without taking the bookmark with it. */
const LAST_ROWS = 3;
/** Keeps a cursor under 2 kB. In a longer run of tied rows it goes by the last rows alone. */
const MAX_TIED = 100;

/** What a cursor holds. It names rows and never counts them, so it survives rows that arrive ahead of it. */
export const BOOKMARK = z.object({
  source: z.enum(SOURCE_NAMES),
  /** The vendor's cursor of the page to look in first, and the page size that it was made for. */
  page: z.string().nullable(),
  size: z.int().min(1).max(MAX_PAGE_SIZE),
  /** Marks of the last rows passed, the latest last. The name is part of cursors that clients hold. */
  trail: z.array(z.string()).max(LAST_ROWS).readonly(),
  rank: z.array(z.number()).max(4).readonly().optional(),
  /** Marks of the rows of that rank that were passed before those, since a vendor may order tied rows anew. */
  tied: z.array(z.string()).max(MAX_TIED).readonly().optional(),
  /** A key of `PassedRows`, and how many of its rows lie before this bookmark. */
  passed: z
    .tuple([z.string(), z.int().min(0)])
    .readonly()
    .optional(),
});

export type Bookmark = z.infer<typeof BOOKMARK>;

export interface MarkedRow {
  readonly mark: string;
  readonly rank?: Rank;
}

export function markOf(key: string): string {
  return createHash('sha256').update(key).digest('base64url').slice(0, 8);
}

/** The bookmark once this row of the vendor's page at `page` has been passed too. */
export function pass(bookmark: Bookmark, { mark, rank }: MarkedRow, page: string | null): Bookmark {
  const trail = [...bookmark.trail.slice(1 - LAST_ROWS), mark];
  if (!isTied(rank, bookmark.rank)) return { ...bookmark, page, trail, rank, tied: rank && [] };
  const tied = bookmark.tied && [...bookmark.tied, ...bookmark.trail.slice(0, 1 - LAST_ROWS)];
  // It stays on the page where the tied rows begin, for as long as it can name them all.
  return tied && tied.length <= MAX_TIED ? { ...bookmark, trail, tied } : { ...bookmark, page, trail, tied: undefined };
}

function isTied(a: Rank | undefined, b: Rank | undefined): boolean {
  return a !== undefined && a.length === b?.length && compareRanks(a, b) === 0;
}

/** Negative when `a` comes later in the list. Items that only one of them has do not count. */
export function compareRanks(a: Rank, b: Rank): number {
  for (const [index, item] of a.entries()) {
    const difference = item - (b[index] ?? item);
    if (difference !== 0) return difference;
  }
  return 0;
}

/** Where to go on among a vendor page's rows, or -1 if the bookmark is not on it. Rows that it names may still follow. */
export function resumeIndex(rows: readonly MarkedRow[], { trail, rank, tied }: Bookmark): number {
  if (trail.length === 0) return 0;
  const firstTied = tied ? rows.findIndex((row) => isTied(row.rank, rank)) : -1;
  if (firstTied >= 0) return firstTied;
  const found = tied ? [] : rows.flatMap(({ mark }, index) => (trail.includes(mark) ? [index] : []));
  const middle = found[Math.floor((found.length - 1) / 2)];
  if (middle !== undefined) return middle + 1;
  return rank ? rows.findIndex((row) => row.rank !== undefined && compareRanks(row.rank, rank) < 0) : -1;
}
