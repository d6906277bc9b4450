import type { SandboxReply, SandboxRequest, VendorBehaviour, VendorContext } from '../../vendor.ts';
import type { WorldPool, WorldToken } from '../../world/world.ts';
import { chainOf, dexIdOf, poolAt, tokenAt } from '../shared/coingecko/catalog.ts';
import { dailyTransactions, includedWith, poolResource, thirdToken } from '../shared/coingecko/pool.ts';
import { isPaid, NOT_FOUND, PAST_PLAN, refusal } from './access.ts';

const PAGE_SIZE = 20;
const LAST_FREE_PAGE = 10;
const MAX_ADDRESSES = 30;

type Measure = (pool: WorldPool) => number;

/** Answers a multi route. Unknown addresses are left out, and the rest come in no promised order. */
export function multi<T>(
  { params }: SandboxRequest,
  find: (address: string) => T | undefined,
  document: (found: T[]) => object,
): SandboxReply {
  const addresses = params.addresses?.split(',') ?? [];
  if (!chainOf(params.network)) return NOT_FOUND;
  if (addresses.length > MAX_ADDRESSES) return refusal(400, 'Too many addresses');
  return { body: document(addresses.flatMap((address) => find(address) ?? []).reverse()) };
}

export function poolRoutes(context: VendorContext): VendorBehaviour['routes'] {
  const { world } = context;
  const volume: Measure = (pool) => Number(world.poolState(pool).stats.DAY_1.volumeUsd);
  const depth: Measure = (pool) => Number(world.poolState(pool).tvlUsd);
  const sorts = new Map<string, Measure>([
    ['h24_volume_usd_desc', volume],
    ['h24_tx_count_desc', (pool) => dailyTransactions(world, pool)],
    ['h24_volume_usd_liquidity_desc', (pool) => volume(pool) + depth(pool)],
  ]);
  const sortOf = ({ query }: SandboxRequest, usual = 'h24_tx_count_desc'): Measure | undefined =>
    sorts.get(query.get('sort') ?? usual);

  function poolsOn(network: string | undefined): WorldPool[] {
    const chain = chainOf(network);
    return world.pools.filter((pool) => (network ? pool.chain === chain : pool.chain.spellings.geckoNetwork));
  }

  function list(
    request: SandboxRequest,
    measure: Measure | undefined,
    keep: (pool: WorldPool) => boolean = () => true,
    through?: WorldToken,
  ): SandboxReply {
    const { query, params } = request;
    const network = params.network ?? query.get('network') ?? undefined;
    const page = Number(query.get('page') ?? 1);
    if (network && !chainOf(network)) return NOT_FOUND;
    if (!measure) return refusal(400, 'Invalid sort');
    if (page > LAST_FREE_PAGE && !isPaid(request)) return PAST_PLAN;
    const pools = poolsOn(network)
      .filter(keep)
      .map((pool) => ({ pool, rank: measure(pool) }))
      .sort((a, b) => b.rank - a.rank)
      .slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE)
      .map(({ pool }) => pool);
    const data = pools.map((pool) => poolResource(context, pool, { query, through }));
    return { body: { data, ...includedWith(pools, query) } };
  }

  const trending = (request: SandboxRequest): SandboxReply =>
    list(request, (pool) => world.random('trending', request.query.get('duration') ?? '24h', pool.address));
  const newest = (request: SandboxRequest): SandboxReply => list(request, (pool) => pool.createdAtMs);

  return {
    'GET /networks/trending_pools': trending,
    'GET /networks/:network/trending_pools': trending,
    'GET /networks/new_pools': newest,
    'GET /networks/:network/new_pools': newest,
    'GET /networks/:network/pools': (request) => list(request, sortOf(request)),
    'GET /networks/:network/dexes/:dex/pools': (request) =>
      list(request, sortOf(request), (pool) => dexIdOf(pool) === request.params.dex),

    'GET /networks/:network/dexes'({ params, query }) {
      const names = new Map(poolsOn(params.network).map((pool) => [dexIdOf(pool), pool.protocol.name]));
      const data = [...names].map(([id, name]) => ({ id, type: 'dex', attributes: { name } }));
      return { body: { data: Number(query.get('page') ?? 1) === 1 ? data : [] } };
    },

    'GET /networks/:network/tokens/:address/pools'(request) {
      const token = tokenAt(world, chainOf(request.params.network), request.params.address);
      if (!token) return NOT_FOUND;
      const holds = (pool: WorldPool): boolean =>
        [pool.base, pool.quote, thirdToken(context, pool)].some((held) => held?.address === token.address);
      return list(request, sortOf(request, 'h24_volume_usd_liquidity_desc'), holds, token);
    },

    'GET /search/pools'(request) {
      const text = request.query.get('query')?.toLowerCase() ?? '';
      return list(request, depth, ({ address, base, quote }) => {
        const names = [base.symbol, base.name, quote.symbol, quote.name, `${base.symbol} / ${quote.symbol}`];
        const addresses = [address, base.address, quote.address];
        return (
          names.some((name) => name?.toLowerCase().includes(text)) ||
          addresses.some((entry) => entry.toLowerCase() === text)
        );
      });
    },

    'GET /networks/:network/pools/multi/:addresses'(request) {
      const { query, params } = request;
      return multi(
        request,
        (address) => poolAt(world, chainOf(params.network), address),
        (pools) => ({
          data: pools.map((pool) => poolResource(context, pool, { query, byAddress: true })),
          ...includedWith(pools, query),
        }),
      );
    },
  };
}
