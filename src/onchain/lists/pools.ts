import { refKey } from '../../domain/address.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import type { Page, PageRequest } from '../../domain/page.ts';
import { protocolSlug } from '../../domain/protocols.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { SourceName } from '../../domain/source-name.ts';
import { MAJOR_BASKETS } from '../../sources/onchain-order.ts';
import type { PoolOrder, PoolQuery } from '../../sources/shared/capabilities/onchain.ts';
import type { Capabilities, Provider } from '../../sources/source.ts';
import type { Reader } from '../reader.ts';
import type { Rank } from './bookmark.ts';
import { pageThrough } from './pager.ts';
import { planPools } from './pool-filters.ts';
import { listName, providersOf, readThrough, unserved } from './providers.ts';
import type { ListRoute } from './walk.ts';

export interface PoolPage extends Page<PoolFacts> {
  /** Absent when the source ranks by a measure of its own. */
  readonly order?: PoolOrder;
}

/** Best first. A source's own filters reach rows that ours, run over the top of a list, would not. */
const FITS = ['exact', 'filtered-here', 'narrowed'] as const;

interface PoolRoute extends ListRoute<PoolFacts> {
  readonly order: PoolOrder | undefined;
  readonly fit: (typeof FITS)[number];
}

function byAge({ createdAtMs }: PoolFacts): Rank | undefined {
  return createdAtMs === undefined ? undefined : [createdAtMs];
}

/** The question itself, then what a source that has no such plain list may take in its bookmark. */
function variantsOf(query: PoolQuery): PoolQuery[] {
  if (query.sideA || query.search !== undefined) return [query];
  const narrowed = { ...query, sideA: { tokens: [], baskets: MAJOR_BASKETS } };
  return query.order ? [query, narrowed] : [query, { ...query, order: 'TRENDING' }, narrowed];
}

export function poolRouteOf(
  reader: Reader,
  provider: Provider<Capabilities['pools']>,
  query: PoolQuery,
): PoolRoute | undefined {
  const { source, capability } = provider;
  const takes = (candidate: PoolQuery): boolean => capability.refuses(candidate) === null;
  const [plan] = variantsOf(query).flatMap((variant) => planPools(source, variant, takes) ?? []);
  if (!plan) return undefined;
  const order = plan.query.order ?? capability.defaultOrder(plan.query) ?? undefined;
  const fit = plan.isPartial ? 'filtered-here' : 'exact';
  return {
    ...readThrough(reader, provider, plan.query, reader.pools.note),
    order,
    fit: plan.query.sideA === query.sideA ? fit : 'narrowed',
    keyOf: refKey,
    rankOf: order === 'NEWEST' && !query.ascending ? byAge : undefined,
    keep: plan.keep,
  };
}

function narrowedWarning({ source, label }: PoolRoute): Warning {
  const message = `${label} lists pools only by token, so these all hold a token of ${MAJOR_BASKETS.join(', ')}.`;
  return { code: 'INEXACT', message, source };
}

export async function listPools(
  reader: Reader,
  asked: PoolQuery,
  request: PageRequest,
  only?: SourceName,
): Promise<PoolPage> {
  const providers = providersOf(reader.sources, 'pools', only);
  const query = {
    ...asked,
    protocols: asked.protocols?.map(protocolSlug),
    excludeProtocols: asked.excludeProtocols?.map(protocolSlug),
  };
  const routes = providers
    .flatMap((provider) => poolRouteOf(reader, provider, query) ?? [])
    .sort((a, b) => FITS.indexOf(a.fit) - FITS.indexOf(b.fit));
  if (routes.length === 0) {
    throw unserved(reader.sources, 'pools', 'these pools', { query, providers }, only);
  }
  const list = { name: listName('pools', asked), routes, passedRows: reader.passedRows };
  const { route, warnings, ...page } = await pageThrough<PoolFacts, PoolRoute>(list, request);
  return {
    ...page,
    order: route.order,
    warnings: route.fit === 'narrowed' ? [narrowedWarning(route), ...warnings] : warnings,
  };
}
