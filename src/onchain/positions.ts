import { type OnchainRef, refKey } from '../domain/address.ts';
import type { Page, PageRequest } from '../domain/page.ts';
import type { PositionFacts, PositionFees } from '../domain/position.ts';
import type { SourceName } from '../domain/source-name.ts';
import type { PositionCapabilities } from '../sources/shared/capabilities/positions.ts';
import { pageThrough } from './lists/pager.ts';
import { listName, providersOf, readThrough, unserved } from './lists/providers.ts';
import { searchList } from './lists/search.ts';
import type { ListRoute } from './lists/walk.ts';
import type { Reader } from './reader.ts';

export type PositionMatch = PositionCapabilities['accountPositions']['matchedBy'];

/** A position, and the list that it can be found in again. */
export interface Position extends PositionFacts {
  readonly account: OnchainRef;
  readonly source: SourceName;
}

export interface PositionPage extends Page<Position> {
  readonly matchedBy: PositionMatch;
}

interface PositionRoute extends ListRoute<PositionFacts> {
  readonly matchedBy: PositionMatch;
}

function routesFor(reader: Reader, account: OnchainRef): PositionRoute[] {
  const providers = providersOf(reader.sources, 'accountPositions');
  const routes = providers
    .filter(({ capability }) => capability.refuses(account) === null)
    .map(
      (provider): PositionRoute => ({
        ...readThrough(reader, provider, account, ({ pool }, provenance) => reader.pools.note(pool, provenance)),
        matchedBy: provider.capability.matchedBy,
        keyOf: ({ key }) => key,
        rankOf: ({ createdBlock }) => (createdBlock === undefined ? undefined : [Number(createdBlock)]),
      }),
    );
  if (routes.length > 0) return routes;
  throw unserved(reader.sources, 'accountPositions', "an account's positions", { query: account, providers });
}

export async function listPositions(reader: Reader, account: OnchainRef, request: PageRequest): Promise<PositionPage> {
  const { route, edges, ...page } = await pageThrough<PositionFacts, PositionRoute>(
    { name: listName('accountPositions', [refKey(account)]), routes: routesFor(reader, account) },
    request,
  );
  const { source, matchedBy } = route;
  return {
    ...page,
    matchedBy,
    edges: edges.map(({ cursor, node }) => ({ cursor, node: { ...node, account, source } })),
  };
}

export async function findPosition(reader: Reader, account: OnchainRef, key: string): Promise<Position | null> {
  for (const route of routesFor(reader, account)) {
    const found = await searchList(route, key, () => false);
    if (found) return { ...found, account, source: route.source };
  }
  return null;
}

/** From the source that listed the position, since no other knows what it calls it. */
export async function readPositionFees(reader: Reader, position: Position): Promise<PositionFees | null> {
  const provider = reader.sources.offering('positionFees').find(({ source }) => source === position.source);
  return provider ? (await reader.gate.during(provider.capability(position, reader.call))).value : null;
}
