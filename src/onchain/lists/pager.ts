import type { Call } from '../../domain/call.ts';
import { cursorCodec } from '../../domain/cursor.ts';
import { badInput, GatewayError } from '../../domain/errors.ts';
import type { Page, PageRequest } from '../../domain/page.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { Listing } from '../../sources/capabilities/onchain.ts';
import type { Provider } from '../../sources/source.ts';
import { PLACE } from './place.ts';
import { type ListRoute, type Stretch, walk } from './walk.ts';

export interface List<Route> {
  /** Names the list and all of its filters, which binds cursors to it. */
  readonly name: string;
  /** In the order in which they are asked. Never empty. */
  readonly routes: readonly Route[];
  /** The fewest rows worth a request. Default 20. */
  readonly minVendorPageSize?: number;
}

/** One page, and the route that gave it. A list that has begun stays with its source. */
export async function pageThrough<Row, Route extends ListRoute<Row>>(
  { name, routes, minVendorPageSize = 20 }: List<Route & ListRoute<Row>>,
  { first, after }: PageRequest,
): Promise<Page<Row> & { readonly route: Route }> {
  const codec = cursorCodec(name, PLACE);
  const toPage = (route: Route, stretch: Stretch<Row>, skipped: Warning[] = []): Page<Row> & { route: Route } => ({
    route,
    edges: stretch.rows.map(({ row, place }) => ({ node: row, cursor: codec.encode(place) })),
    hasPreviousPage: after !== undefined,
    hasNextPage: stretch.more,
    endCursor: stretch.reached && codec.encode(stretch.reached),
    provenance: stretch.provenance,
    warnings: [...skipped, ...stretch.warnings],
  });

  if (after !== undefined) {
    const place = codec.decode(after);
    const route = routes.find(({ source }) => source === place.source);
    if (!route) throw badInput('The source of this cursor no longer serves this list. Start again without it.');
    return toPage(route, await walk<Row>(route, place, first));
  }

  const size = Math.max(first, minVendorPageSize);
  const { route, value, skipped } = await firstWithRows(
    routes,
    (candidate) => walk<Row>(candidate, { source: candidate.source, page: null, size, trail: [] }, first),
    ({ rows, more }) => rows.length > 0 || more,
  );
  return toPage(route, value, skipped);
}

/**
 * Asks one source after another until one has rows. If none has, the list is empty only when all of them answered:
 * otherwise it fails as the first one did.
 */
export async function firstWithRows<Route extends Omit<Provider<unknown>, 'capability'>, T>(
  routes: readonly Route[],
  ask: (route: Route) => Promise<T>,
  hasRows: (value: T) => boolean,
): Promise<{ route: Route; value: T; skipped: Warning[] }> {
  const skipped: Warning[] = [];
  let failure: GatewayError | undefined;
  let empty: { route: Route; value: T; skipped: Warning[] } | undefined;
  for (const route of routes) {
    try {
      const answer = { route, value: await ask(route), skipped };
      if (hasRows(answer.value)) return answer;
      empty ??= answer;
    } catch (error) {
      if (!(error instanceof GatewayError && error.code.startsWith('UPSTREAM_'))) throw error;
      failure ??= error;
      const message = `${route.label} failed, so another source answered. ${error.message}`;
      skipped.push({ code: 'SOURCE_SKIPPED', message, source: route.source });
    }
  }
  if (failure || !empty) throw failure ?? new RangeError('A list needs a route.');
  return empty;
}

/** Turns one source's `Listing` into pages whose every cursor works as `after`. */
export async function pageListing<Query, Row>(
  { source, label, capability }: Provider<Listing<Query, Row>>,
  query: Query,
  { name, ...rowRules }: { readonly name: string } & Pick<ListRoute<Row>, 'keyOf' | 'rankOf' | 'keep'>,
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
  return pageThrough<Row, ListRoute<Row>>({ name, routes: [route] }, request);
}
