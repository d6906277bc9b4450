import { route, type UpstreamRequest } from '../../upstream/http.ts';
import type { PoolOrder, PoolQuery } from '../shared/capabilities/onchain.ts';
import { hasNetwork, networkOf } from '../shared/coingecko/values.ts';

const SORTS: Partial<Record<PoolOrder, string>> = {
  VOLUME: 'h24_volume_usd_desc',
  TRANSACTIONS: 'h24_tx_count_desc',
};

const DURATIONS: Readonly<Record<number, string>> = { 5: '5m', 60: '1h', 360: '6h', 1440: '24h' };

function trendingDuration({ trendingMinutes = 1440 }: PoolQuery): string | undefined {
  return DURATIONS[trendingMinutes];
}

/** Each list route takes one of a search, a token and a dex, and no other filter. */
export function refusePools(query: PoolQuery): string | null {
  const { chain, search, sideA, protocols = [], order } = query;
  if (chain && !hasNetwork({ chain })) return `it does not cover ${chain.name}`;
  if (query.sideB) return 'it cannot filter by a second token';
  if (query.minTvlUsd) return 'it cannot filter by TVL';
  if (query.excludeProtocols?.length) return 'it cannot leave out protocols';
  if (query.kinds?.length || query.excludeKinds?.length) return 'it cannot filter by pool design';
  if (sideA?.baskets.length) return 'it has no baskets';
  if (sideA && sideA.tokens.length !== 1) return 'it lists the pools of one token on one chain at a time';
  if (protocols.length > 1) return 'it lists the pools of one protocol at a time';
  if (query.ascending) return 'it has no ascending order';
  if (order === 'TVL' || order === 'YIELD') return `it has no order by ${order === 'TVL' ? 'TVL' : 'yield'}`;

  const filters = [search, sideA, protocols[0]].filter((filter) => filter !== undefined).length;
  if (filters > 1) return 'it takes only one of a search, a token and a protocol';
  if (search !== undefined) return order ? 'it cannot order a search' : null;
  if (order === 'TRENDING' || order === 'NEWEST') {
    if (filters > 0) return 'its trending and new pools cannot be filtered';
    return trendingDuration(query) ? null : 'it has no such trending window';
  }
  return chain ? null : 'it needs a chain for this list';
}

/** A search and a token's pools are ranked by the vendor's own mix of volume and liquidity. */
export function defaultOrder({ search, sideA }: PoolQuery): PoolOrder | null {
  return search !== undefined || sideA ? null : 'VOLUME';
}

/** For a query that was not refused. `dexId` is the vendor's id of the query's protocol. */
export function poolListRequest(query: PoolQuery, dexId: string | undefined): UpstreamRequest {
  const { chain, search, sideA } = query;
  const network = chain && networkOf(chain);
  if (search !== undefined) return { path: '/search/pools', query: { query: search, network } };

  const scope = network ? route`/networks/${network}` : '/networks';
  const order = query.order ?? defaultOrder(query);
  if (order === 'TRENDING') return { path: `${scope}/trending_pools`, query: { duration: trendingDuration(query) } };
  if (order === 'NEWEST') return { path: `${scope}/new_pools` };

  const sorted = { sort: order ? SORTS[order] : undefined };
  const token = sideA?.tokens[0];
  if (token) return { path: scope + route`/tokens/${token.address}/pools`, query: sorted };
  return { path: scope + (dexId ? route`/dexes/${dexId}/pools` : '/pools'), query: sorted };
}
