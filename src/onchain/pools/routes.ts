import { refKey } from '../../domain/address.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import type { Warning } from '../../domain/provenance.ts';
import { MAJOR_BASKETS } from '../../sources/onchain-order.ts';
import type { PoolOrder, PoolQuery } from '../../sources/shared/capabilities/onchain.ts';
import type { Capabilities, Provider } from '../../sources/source.ts';
import type { Rank } from '../lists/bookmark.ts';
import { readThrough } from '../lists/providers.ts';
import type { ListRoute } from '../lists/walk.ts';
import type { Reader } from '../reader.ts';
import { hasFilters, planPools } from './filters.ts';
import { withPairSearch } from './pair-search.ts';

/** Best first. A source's own filters and order reach rows that ours, run over the top of a list, would not. */
export const FITS = ['exact', 'filtered-here', 'narrowed', 'sorted-here'] as const;

export type PoolProvider = Provider<Capabilities['pools']>;

/** One source's way to answer a question about pools. */
export interface PoolRoute extends ListRoute<PoolFacts> {
  readonly provider: PoolProvider;
  readonly order: PoolOrder | undefined;
  readonly fit: (typeof FITS)[number];
  /** A sentence on the pools that the list lacks because the source was asked a narrower question. */
  readonly narrowing: string | undefined;
}

function byAge({ createdAtMs }: PoolFacts): Rank | undefined {
  return createdAtMs === undefined ? undefined : [createdAtMs];
}

/** The question itself, then what a source that has no such plain list may take instead. */
function variantsOf(query: PoolQuery): PoolQuery[] {
  if (query.sideA || query.search !== undefined) return [query];
  const narrowed = { ...query, sideA: { tokens: [], baskets: MAJOR_BASKETS } };
  return query.order ? [query, narrowed] : [query, { ...query, order: 'TRENDING' }, narrowed];
}

export function trendingOnly(label: string): string {
  return `Without \`chain\`, ${label} lists only its trending pools. Give \`chain\` to reach the others.`;
}

/** Undefined if the source cannot give the list in this order. */
export function poolRouteOf(reader: Reader, provider: PoolProvider, query: PoolQuery): PoolRoute | undefined {
  const { source, label, capability } = provider;
  const takes = (candidate: PoolQuery): boolean => capability.refuses(candidate) === null;
  for (const variant of variantsOf(query)) {
    const plan = planPools(source, variant, takes);
    if (!plan) continue;
    const order = plan.query.order ?? capability.defaultOrder(plan.query) ?? undefined;
    const route: PoolRoute = {
      ...readThrough(reader, { ...provider, capability: withPairSearch(capability) }, plan.query, reader.pools.note),
      provider,
      order,
      fit: plan.mayMissRows ? 'filtered-here' : 'exact',
      narrowing: variant.order !== query.order && hasFilters(query) ? trendingOnly(label) : undefined,
      keyOf: refKey,
      rankOf: order === 'NEWEST' && !query.ascending ? byAge : undefined,
      keep: plan.keep,
    };
    if (variant.sideA === query.sideA) return route;
    const narrowing = `${label} lists pools only by token, so these all hold a token of ${MAJOR_BASKETS.join(', ')}.`;
    return { ...route, fit: 'narrowed', narrowing };
  }
  return undefined;
}

export function inexact({ source }: Pick<PoolRoute, 'source'>, message: string): Warning {
  return { code: 'INEXACT', message, source };
}
