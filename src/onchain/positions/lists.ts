import { type OnchainRef, refKey } from '../../domain/address.ts';
import { isUpstreamError } from '../../domain/errors.ts';
import { MAX_PAGE_SIZE, type Page, type PageRequest } from '../../domain/page.ts';
import type { PositionFacts } from '../../domain/position.ts';
import { distinctWarnings, type Sourced, type Warning } from '../../domain/provenance.ts';
import type { SourceName } from '../../domain/source-name.ts';
import type { VendorPage } from '../../sources/shared/capabilities/onchain.ts';
import type { PositionListing, PositionQuery } from '../../sources/shared/capabilities/positions.ts';
import type { Provider } from '../../sources/source.ts';
import { firstWithRows } from '../lists/hand-over.ts';
import { pageThrough } from '../lists/pager.ts';
import { listName, notCovered, onChain, providersOf, unserved } from '../lists/providers.ts';
import type { ListRoute } from '../lists/walk.ts';
import type { Reader } from '../reader.ts';
import { notePosition, type Position } from './position.ts';

const MAX_SUGGESTION_PAGES = 10;
/** Most of an old wallet's positions are emptied, so a search for the open ones reads many at a time. */
const FILTERED_PAGE_SIZE = 200;

export interface PositionFilter {
  readonly source?: SourceName;
  /** Leaves out those with no liquidity and nothing to collect. */
  readonly open?: boolean;
}

export interface PositionPage extends Page<Position> {
  readonly matchedBy: PositionListing['matchedBy'];
}

export interface PositionRoute extends ListRoute<Position> {
  readonly listing: PositionListing;
  /** What the list as a whole lacks. Unlike a search for the next page, it does not end a walk. */
  readonly shortfalls: Warning[];
}

/** As much as these sources list before they fail. */
async function suggestionsOf(
  reader: Reader,
  account: OnchainRef,
  providers: readonly Provider<PositionListing>[],
): Promise<PositionFacts[]> {
  const found: PositionFacts[] = [];
  for (const { capability } of providers) {
    try {
      let cursor: string | null = null;
      for (let pages = 0; pages === 0 || (cursor !== null && pages < MAX_SUGGESTION_PAGES); pages++) {
        const { value }: Sourced<VendorPage<PositionFacts>> = await capability.page(
          account,
          cursor,
          MAX_PAGE_SIZE,
          reader.call,
        );
        found.push(...value.rows);
        cursor = value.next;
      }
    } catch (error) {
      if (!isUpstreamError(error)) throw error;
    }
  }
  return found;
}

function routeOf(
  reader: Reader,
  { source, label, capability: listing }: Provider<PositionListing>,
  query: PositionQuery,
): PositionRoute {
  const account = { chain: query.chain, address: query.address };
  const shortfalls: Warning[] = [];
  return {
    source,
    label,
    listing,
    shortfalls,
    keyOf: ({ key }) => key,
    rankOf: listing.rankOf,
    isRankUnique: () => listing.isExact ?? false,
    async page(cursor, size) {
      const {
        value,
        provenance,
        warnings = [],
      } = await reader.gate.during(listing.page(query, cursor, size, reader.call));
      shortfalls.push(...warnings.filter(({ code }) => code === 'SCAN_LIMIT'));
      const rows = value.rows.map((row) => notePosition(reader, row, account, provenance));
      return {
        value: { rows, next: value.next },
        provenance,
        warnings: warnings.filter(({ code }) => code !== 'SCAN_LIMIT'),
      };
    },
  };
}

/** In the order in which they are asked. Never empty. */
export function routesFor(reader: Reader, account: OnchainRef, only?: SourceName): PositionRoute[] {
  const what = "an account's positions";
  const providers = providersOf(reader.sources, 'accountPositions', only);
  const serving = providers.filter(({ capability }) => capability.refuses(account) === null);
  if (serving.length === 0) {
    // The question is sound where the source that it names could read the chain.
    const [named] = only && reader.sources.covering([only], account.chain).length > 0 ? providers : [];
    if (named)
      throw notCovered(`${onChain(what, account.chain)} (${named.label}: ${named.capability.refuses(account)})`);
    throw unserved(reader.sources, 'accountPositions', what, { query: account, providers }, only);
  }
  return serving.map((provider, index) =>
    routeOf(reader, provider, {
      ...account,
      suggestions: () => suggestionsOf(reader, account, serving.slice(index + 1)),
    }),
  );
}

/** One whose liquidity is unknown may be open. */
function mayBeOpen({ liquidity, collectable }: Position): boolean {
  return liquidity !== 0n || (collectable?.some((amount) => amount > 0n) ?? false);
}

function openWarnings({ source, label }: PositionRoute, { edges }: Page<Position>): Warning[] {
  if (edges.every(({ node }) => node.liquidity !== undefined)) return [];
  return [
    {
      code: 'INEXACT',
      message: `${label} does not say which positions are open, so emptied ones are listed too.`,
      source,
    },
  ];
}

export async function listPositions(
  reader: Reader,
  account: OnchainRef,
  { source, open }: PositionFilter,
  request: PageRequest,
): Promise<PositionPage> {
  const routes = routesFor(reader, account, source).map((route) => (open ? { ...route, keep: mayBeOpen } : route));
  // Without filters it is the name that released cursors are bound to.
  const name = listName('accountPositions', [refKey(account), ...(source ? [source] : []), ...(open ? ['open'] : [])]);
  const pageOf = (among: PositionRoute[]): Promise<Page<Position> & { readonly route: PositionRoute }> =>
    pageThrough<Position, PositionRoute>(
      { name, routes: among, minVendorPageSize: open ? FILTERED_PAGE_SIZE : undefined },
      request,
    );

  const { value, skipped } =
    request.after === undefined
      ? await firstWithRows(
          routes,
          (route) => pageOf([route]),
          ({ route, edges, hasNextPage, provenance }) => ({
            hasRows: edges.length > 0 || hasNextPage || (route.listing.isExact ?? false),
            stale: provenance.some(({ stale }) => stale),
          }),
        )
      : { value: await pageOf(routes), skipped: [] };
  const { route, ...page } = value;
  const warnings = [...skipped, ...route.shortfalls, ...page.warnings, ...(open ? openWarnings(route, page) : [])];
  return { ...page, matchedBy: route.listing.matchedBy, warnings: distinctWarnings(warnings) };
}
