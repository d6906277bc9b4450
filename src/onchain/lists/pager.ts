import type { Call } from '../../domain/call.ts';
import { cursorCodec } from '../../domain/cursor.ts';
import { badInput } from '../../domain/errors.ts';
import type { Edge, Page, PageRequest } from '../../domain/page.ts';
import type { ReplyProvenance, Warning } from '../../domain/provenance.ts';
import { formatTime, MINUTE_MS } from '../../domain/time.ts';
import type { Listing } from '../../sources/shared/capabilities/onchain.ts';
import type { Provider } from '../../sources/source.ts';
import { BOOKMARK } from './bookmark.ts';
import { firstWithRows } from './hand-over.ts';
import type { PassedRows } from './passed-rows.ts';
import { type ListRoute, type Step, type Stretch, walk } from './walk.ts';

/** An indexer is always a few blocks behind, and `provenance` shows that without a warning. */
const TOLERATED_LAG_MS = 15 * MINUTE_MS;

export interface List<Route> {
  /** Names the list and all of its filters, which binds cursors to it. */
  readonly name: string;
  /** In the order in which they are asked. Never empty. */
  readonly routes: readonly Route[];
  /** The fewest rows worth a request. Default 20. */
  readonly minVendorPageSize?: number;
  /** Whether all routes list the same rows, so that what a filter finds too little of in one is not sought in the next. */
  readonly isShared?: boolean;
  /** For a ranking, whose rows change places. A route with `rankOf` has no need of it. */
  readonly passedRows?: PassedRows;
}

/** Most queries read one cursor of a page, or none. */
function lazyEdge<Row>(node: Row, encode: () => string): Edge<Row> {
  return {
    node,
    get cursor() {
      return encode();
    },
  };
}

/** The same place in the list, without encoding its cursor. */
export function withNode<Row>(edge: Edge<unknown>, node: Row): Edge<Row> {
  return lazyEdge(node, () => edge.cursor);
}

/** One page, and the route that gave it. A list that has begun stays with its source. */
export async function pageThrough<Row, Route extends ListRoute<Row>>(
  { name, routes, passedRows, isShared, minVendorPageSize = 20 }: List<Route & ListRoute<Row>>,
  { first, after }: PageRequest,
): Promise<Page<Row> & { readonly route: Route }> {
  const codec = cursorCodec(name, BOOKMARK);
  const memoryOf = (route: Route): PassedRows | undefined => (route.rankOf ? undefined : passedRows);

  function toPage(route: Route, stretch: Stretch<Row>, notes: Warning[] = []): Page<Row> & { route: Route } {
    const key = memoryOf(route)?.remember(route.source + name, stretch.passed);
    const cursorAt = ({ bookmark, depth }: Step): string =>
      codec.encode({ ...bookmark, passed: key === undefined ? undefined : [key, depth] });
    return {
      route,
      edges: stretch.rows.map((step) => lazyEdge(step.row, () => cursorAt(step))),
      hasPreviousPage: after !== undefined,
      hasNextPage: stretch.more,
      endCursor: stretch.reached && cursorAt(stretch.reached),
      provenance: stretch.provenance,
      warnings: [...notes, ...stretch.warnings],
    };
  }

  if (after !== undefined) {
    const bookmark = codec.decode(after);
    const route = routes.find(({ source }) => source === bookmark.source);
    if (!route) throw badInput('The source of this cursor no longer serves this list. Start again without it.');
    return toPage(
      route,
      await walk<Row>(route, bookmark, first, memoryOf(route)?.recall(route.source + name, bookmark)),
    );
  }

  const size = Math.max(first, minVendorPageSize);
  const { route, value, skipped } = await firstWithRows(
    routes,
    (candidate) => walk<Row>(candidate, { source: candidate.source, page: null, size, trail: [] }, first),
    ({ rows, passed, more, provenance }) => ({
      hasRows: (isShared ? passed : rows).length > 0 || more,
      stale: provenance.some(({ stale }) => stale),
    }),
  );
  return toPage(route, value, [...skipped, ...value.provenance.flatMap((part) => lagWarning(route.label, part))]);
}

function lagWarning(
  label: string,
  { source, indexedAtMs, fetchedAtMs, sourceTimeMs = fetchedAtMs }: ReplyProvenance,
): Warning[] {
  if (indexedAtMs === undefined || sourceTimeMs - indexedAtMs <= TOLERATED_LAG_MS) return [];
  const message = `${label} has indexed only up to ${formatTime(indexedAtMs)}. Anything newer is missing.`;
  return [{ code: 'NOT_INDEXED', message, source }];
}

/** Turns one source's `Listing` into pages whose every cursor works as `after`. */
export async function pageListing<Query, Row>(
  { source, label, capability }: Provider<Listing<Query, Row>>,
  query: Query,
  {
    name,
    passedRows,
    ...rowRules
  }: Pick<List<unknown>, 'name' | 'passedRows'> & Pick<ListRoute<Row>, 'keyOf' | 'rankOf' | 'keep'>,
  request: PageRequest,
  call: Call,
): Promise<Page<Row>> {
  const refusal = capability.refuses(query);
  if (refusal !== null) throw badInput(`${label} cannot give this list: ${refusal}.`);
  const route: ListRoute<Row> = {
    source,
    label,
    ...rowRules,
    page: (cursor, size) => capability.page(query, cursor, size, call),
  };
  return pageThrough<Row, ListRoute<Row>>({ name, routes: [route], passedRows }, request);
}
