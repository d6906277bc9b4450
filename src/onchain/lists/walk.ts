import { badInput, GatewayError } from '../../domain/errors.ts';
import {
  distinctWarnings,
  mergeProvenance,
  type Provenance,
  type Sourced,
  type Warning,
} from '../../domain/provenance.ts';
import type { SourceName } from '../../domain/source-name.ts';
import type { VendorPage } from '../../sources/shared/capabilities/onchain.ts';
import { type Bookmark, markOf, pass, type Rank, resumeIndex } from './bookmark.ts';
import type { PassedRow } from './passed-rows.ts';

/** The most vendor pages that one page of ours may cost. */
export const MAX_VENDOR_PAGES = 25;
/** How far to look for a bookmark in a list that has no fixed order, from the cursor's page and again from the top. */
const MAX_SEEK_PAGES = 10;
/** How many rows of a ranking are read again, for those that have risen past the cursor. One short vendor page. */
const LOOK_BACK_ROWS = 20;

/** One source's answer to one list question. */
export interface ListRoute<Row> {
  readonly source: SourceName;
  readonly label: string;
  page(cursor: string | null, size: number): Promise<Sourced<VendorPage<Row>>>;
  /** Tells rows apart, and is the same on every read. */
  keyOf(row: Row): string;
  /** Only for an order that never changes, such as newest first. */
  rankOf?(row: Row): Rank | undefined;
  /** Whether no other row can have this row's rank. */
  isRankUnique?(row: Row): boolean;
  /** A filter that the vendor does not apply. Undefined where the row lacks the fact that it tests. */
  keep?(row: Row): boolean | undefined;
}

/** A bookmark, and how many of its stretch's `passed` rows lead up to it. */
export interface Step {
  readonly bookmark: Bookmark;
  readonly depth: number;
}

export interface Stretch<Row> {
  readonly rows: readonly (Step & { readonly row: Row })[];
  /** Every row gone by, before this stretch and in it. */
  readonly passed: readonly PassedRow[];
  readonly more: boolean;
  /** Where a walk that stopped at its bound got to. */
  readonly reached?: Step;
  readonly provenance: readonly Provenance[];
  readonly warnings: readonly Warning[];
}

export function isRejectedCursor(error: unknown): boolean {
  return error instanceof GatewayError && error.code === 'BAD_USER_INPUT';
}

/**
 * Up to `count` rows after a bookmark. Given the rows `before` it, those are the rows that are not among them. Where the
 * vendor's cursor has expired or misleads, it looks from the top.
 */
export async function walk<Row>(
  route: ListRoute<Row>,
  from: Bookmark,
  count: number,
  before: readonly PassedRow[] = [],
): Promise<Stretch<Row>> {
  const start = before.at(-LOOK_BACK_ROWS) ?? before[0] ?? from;
  const stretch = await walkFrom(route, { ...from, page: start.page }, count, before).catch((error: unknown) => {
    if (start.page !== null && isRejectedCursor(error)) return null;
    throw error;
  });
  const found = stretch ?? (start.page === null ? null : await walkFrom(route, { ...from, page: null }, count, []));
  if (found) return found;
  throw badInput('The list has changed so much that the rows at this cursor have left it. Start again without it.');
}

async function walkFrom<Row>(
  route: ListRoute<Row>,
  from: Bookmark,
  count: number,
  before: readonly PassedRow[],
): Promise<Stretch<Row> | null> {
  const { source, label } = route;
  const rows: (Step & { row: Row })[] = [];
  const provenance: Provenance[] = [];
  const warnings: Warning[] = [];
  let located = before.length > 0;
  const passed = located
    ? [...before]
    : [...(from.tied ?? []), ...from.trail].map((mark) => ({ mark, page: from.page }));
  const marks = new Set(passed.map(({ mark }) => mark));
  let bookmark = from;
  let cursor = from.page;

  function finish(more: boolean, at?: Bookmark): Stretch<Row> {
    // A vendor's warning that its list is cut short belongs to the page that ends there, and so does that of a bound.
    const due = warnings.filter(({ code }) => (code === 'SCAN_LIMIT' ? at || !more : !more || code !== 'TRUNCATED'));
    const reached = at && { bookmark: at, depth: passed.length };
    return { rows, passed, more, reached, provenance: mergeProvenance(provenance), warnings: distinctWarnings(due) };
  }

  for (let pages = 1; ; pages++) {
    const reply = await route.page(cursor, from.size);
    const { next } = reply.value;
    provenance.push(reply.provenance);
    warnings.push(...(reply.warnings ?? []));
    const marked = reply.value.rows.map((row) => ({ row, mark: markOf(route.keyOf(row)), rank: route.rankOf?.(row) }));
    const start: number = located ? 0 : resumeIndex(marked, from);
    located = start >= 0;

    for (const [index, { row, mark, rank }] of marked.entries()) {
      if (marks.has(mark)) continue;
      marks.add(mark);
      passed.push({ mark, page: cursor });
      if (!located || index < start) continue;
      const kept = route.keep ? route.keep(row) : true;
      if (kept && rows.length === count) return finish(true);
      // Without a rank of its own, a row has to be seen again to be found, so its cursor names its own page.
      const skipsPage = index === marked.length - 1 && next !== null && route.isRankUnique?.(row);
      bookmark = pass(bookmark, { mark, rank }, skipsPage ? next : cursor);
      if (kept) rows.push({ row, bookmark, depth: passed.length });
      else if (kept === undefined) warnings.push(unknownToFilter(route));
    }

    if (!located && !from.rank && (next === null || pages === MAX_SEEK_PAGES)) return null;
    if (next === null) return finish(false);
    if (located && rows.length === count) return finish(true);
    const isBounded = reply.warnings?.some(({ code }) => code === 'SCAN_LIMIT');
    if (isBounded || pages === MAX_VENDOR_PAGES) {
      const message = `The search stopped after ${pages} pages of ${label}. Go on from \`pageInfo.endCursor\`.`;
      if (!isBounded) warnings.push({ code: 'SCAN_LIMIT', message, source });
      // The next search starts on the page after this one, unless it has to see a row of this one again.
      const isPast = !located || (marked.length === 0 && (bookmark.rank !== undefined || bookmark.trail.length === 0));
      return finish(true, isPast ? { ...bookmark, page: next } : bookmark);
    }
    cursor = next;
  }
}

function unknownToFilter({ source, label }: ListRoute<unknown>): Warning {
  return {
    code: 'INEXACT',
    message: `Rows were left out because ${label} lacks the value that a filter tests.`,
    source,
  };
}
