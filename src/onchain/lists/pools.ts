import { refKey } from '../../domain/address.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import type { Page, PageRequest } from '../../domain/page.ts';
import type { SourceName } from '../../domain/source-name.ts';
import type { PoolOrder, PoolQuery } from '../../sources/capabilities/onchain.ts';
import type { Reader } from '../reader.ts';
import { pageThrough } from './pager.ts';
import type { Rank } from './place.ts';
import { planPools } from './pool-filters.ts';
import { listName, onChain, providersOf, readThrough, unserved } from './providers.ts';
import type { ListRoute } from './walk.ts';

export interface PoolPage extends Page<PoolFacts> {
  /** Absent when the source ranks by a measure of its own. */
  readonly order?: PoolOrder;
}

interface PoolRoute extends ListRoute<PoolFacts> {
  readonly order: PoolOrder | undefined;
  readonly leftOver: number;
}

function byAge({ createdAtMs }: PoolFacts): Rank | undefined {
  return createdAtMs === undefined ? undefined : [createdAtMs];
}

export async function listPools(
  reader: Reader,
  query: PoolQuery,
  request: PageRequest,
  only?: SourceName,
): Promise<PoolPage> {
  const providers = providersOf(reader.sources, 'pools', only);
  const routes = providers.flatMap((provider): PoolRoute[] => {
    const { source, capability } = provider;
    const takes = (candidate: PoolQuery): boolean => capability.refuses(candidate) === null;
    // A source with no plain list across chains may still know what is trending there.
    const plan =
      planPools(source, query, takes) ??
      (query.order ? null : planPools(source, { ...query, order: 'TRENDING' }, takes));
    if (!plan) return [];
    const order = plan.query.order ?? capability.defaultOrder(plan.query) ?? undefined;
    return [
      {
        ...readThrough(reader, provider, plan.query, reader.pools.note),
        order,
        leftOver: plan.leftOver,
        keyOf: refKey,
        rankOf: order === 'NEWEST' && !query.ascending ? byAge : undefined,
        keep: plan.keep,
      },
    ];
  });
  if (routes.length === 0) {
    throw unserved(reader.sources, 'pools', onChain('these pools', query.chain), { query, providers }, only);
  }

  // A source that applies the filters itself reaches rows that ours, run over the top of a list, would not.
  routes.sort((a, b) => Math.sign(a.leftOver) - Math.sign(b.leftOver));
  const { route, ...page } = await pageThrough<PoolFacts, PoolRoute>(
    { name: listName('pools', query), routes },
    request,
  );
  return { ...page, order: route.order };
}
