import type { PoolFacts } from '../../domain/onchain.ts';
import type { Page, PageRequest } from '../../domain/page.ts';
import { protocolSlug } from '../../domain/protocols.ts';
import { distinctWarnings, type Warning } from '../../domain/provenance.ts';
import type { SourceName } from '../../domain/source-name.ts';
import { BASKET_SOURCES } from '../../sources/onchain-order.ts';
import type { PoolOrder, PoolQuery } from '../../sources/shared/capabilities/onchain.ts';
import { protocolWarnings, reachWarnings } from '../pools/caveats.ts';
import { FITS, type PoolProvider, type PoolRoute, poolRouteOf } from '../pools/routes.ts';
import { measureOf, sortedRouteOf, unsorted } from '../pools/sorting.ts';
import type { Reader } from '../reader.ts';
import { pageThrough } from './pager.ts';
import { listName, notingCuts, onChain, providersOf, unavailable, unserved } from './providers.ts';

export interface PoolPage extends Page<PoolFacts> {
  /** Absent when the source ranks by a measure of its own. */
  readonly order?: PoolOrder;
}

function withOurSlugs(query: PoolQuery): PoolQuery {
  const slugs = (spellings?: readonly string[]): string[] | undefined =>
    spellings && [...new Set(spellings.map(protocolSlug))];
  return { ...query, protocols: slugs(query.protocols), excludeProtocols: slugs(query.excludeProtocols) };
}

/** Names the one thing that stands in the way where there is one, since the sources' own advice would not help then. */
function refusal(reader: Reader, providers: readonly PoolProvider[], query: PoolQuery, only?: SourceName): Error {
  const { sources } = reader;
  const { chain, sideA, sideB } = query;
  const measure = measureOf(query);
  let error: Error | undefined;
  if (sideA?.baskets.length || sideB?.baskets.length) {
    error = unavailable(sources, onChain('baskets', chain), BASKET_SOURCES, chain);
  }
  if (!only && measure && providers.some((provider) => poolRouteOf(reader, provider, unsorted(query)))) {
    const what = `${onChain(`the ${measure.name} of pools`, chain)}, which this \`orderBy\` needs`;
    error ??= unavailable(sources, what, measure.sources, chain);
  }
  return error ?? unserved(sources, 'pools', 'these pools', { query, providers }, only);
}

export async function listPools(
  reader: Reader,
  asked: PoolQuery,
  request: PageRequest,
  only?: SourceName,
): Promise<PoolPage> {
  const query = withOurSlugs(asked);
  const providers = providersOf(reader.sources, 'pools', only);
  const cuts: Warning[] = [];
  const routes = providers
    .flatMap((provider) => poolRouteOf(reader, provider, query) ?? sortedRouteOf(reader, provider, query) ?? [])
    .sort((a, b) => FITS.indexOf(a.fit) - FITS.indexOf(b.fit))
    .map((route) => notingCuts(route, cuts));
  if (routes.length === 0) throw refusal(reader, providers, query, only);

  // Named as it was asked, which is what cursors that were given out are bound to.
  const list = { name: listName('pools', asked), routes, passedRows: reader.passedRows };
  const { route, ...page } = await pageThrough<PoolFacts, PoolRoute>(list, request);
  const warnings = [
    ...reachWarnings(reader, route, query, only !== undefined),
    ...page.warnings,
    ...(page.edges.length === 0 && !page.hasNextPage ? cuts : []),
    ...(query.protocols && request.after === undefined ? await protocolWarnings(reader, route, query, page) : []),
  ];
  return { ...page, order: route.order, warnings: distinctWarnings(warnings) };
}
