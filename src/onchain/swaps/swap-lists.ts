import { type OnchainRef, refKey } from '../../domain/address.ts';
import type { Eventually } from '../../domain/eventually.ts';
import type { Page, PageRequest } from '../../domain/page.ts';
import type { Provenance } from '../../domain/provenance.ts';
import type { SourceName } from '../../domain/source-name.ts';
import type { Swap, SwapFacts } from '../../domain/swap.ts';
import type { Capabilities, Provider, SourceSet } from '../../sources/source.ts';
import { pageThrough, withNode } from '../lists/pager.ts';
import { listName, providersOf, readThrough, unserved } from '../lists/providers.ts';
import { searchList } from '../lists/search.ts';
import type { ListRoute } from '../lists/walk.ts';
import type { Reader } from '../reader.ts';
import type { SwapFilter } from './swap-filter.ts';
import type { SwapMemory } from './swap-memory.ts';
import { hasExactRank, type SwapName, swapKey, swapRank } from './swap-order.ts';
import type { PastPrices } from './swap-value.ts';

/** What it takes to find a swap again. */
export type SwapAddress = SwapName & Pick<Swap, 'source' | 'blockNumber' | 'initiator'>;

type SwapList = 'poolSwaps' | 'accountSwaps';

const WHAT: Readonly<Record<SwapList, string>> = { poolSwaps: "this pool's swaps", accountSwaps: "an account's swaps" };

/** Never empty: it throws when no enabled source takes the question. */
export function swapProviders<List extends SwapList>(
  sources: SourceSet,
  list: List,
  owner: OnchainRef,
  only?: SourceName,
): Provider<Capabilities[List]>[] {
  const providers = providersOf(sources, list, only);
  const willing = providers.filter(({ capability }) => capability.refuses(owner) === null);
  if (willing.length > 0) return willing;
  throw unserved(sources, list, WHAT[list], { query: owner, providers }, only);
}

export function noteSwap({ pools, tokens }: Reader, swap: SwapFacts, provenance: Provenance): void {
  pools.note(swap.pool, provenance);
  if (swap.tokenIn) tokens.note(swap.tokenIn, provenance);
  if (swap.tokenOut) tokens.note(swap.tokenOut, provenance);
}

function routeOf(reader: Reader, provider: Provider<Capabilities[SwapList]>, owner: OnchainRef): ListRoute<SwapFacts> {
  // The bare reference, so that the request is the same whatever else is known of the owner.
  const query = { chain: owner.chain, address: owner.address };
  return {
    ...readThrough(reader, provider, query, (swap, provenance) => noteSwap(reader, swap, provenance)),
    keyOf: swapKey,
    rankOf: swapRank,
    isRankUnique: hasExactRank,
  };
}

/** A filter needs lookups, so it tests each of the vendor's pages as a whole before the pager sees it. */
function filtered(
  reader: Reader,
  route: ListRoute<SwapFacts>,
  filter: SwapFilter,
  priceAt: PastPrices,
): ListRoute<SwapFacts> {
  const verdicts = new Map<SwapFacts, boolean | undefined>();
  return {
    ...route,
    keep: (swap) => verdicts.get(swap),
    async page(cursor, size) {
      const reply = await route.page(cursor, size);
      await Promise.all(
        reply.value.rows.map(async (swap) => verdicts.set(swap, await filter.test(reader, priceAt, swap))),
      );
      return reply;
    },
  };
}

async function pageOfSwaps(
  name: string,
  routes: readonly ListRoute<SwapFacts>[],
  request: PageRequest,
): Promise<Page<Swap>> {
  const { route, edges, ...page } = await pageThrough<SwapFacts, ListRoute<SwapFacts>>(
    { name, routes, isShared: true, minVendorPageSize: 100 },
    request,
  );
  return { ...page, edges: edges.map((edge) => withNode(edge, { ...edge.node, source: route.source })) };
}

export async function listSwaps(
  reader: Reader,
  list: SwapList,
  owner: OnchainRef,
  request: PageRequest,
): Promise<Page<Swap>> {
  const routes = swapProviders(reader.sources, list, owner).map((provider) => routeOf(reader, provider, owner));
  return pageOfSwaps(listName(list, [refKey(owner)]), routes, request);
}

export interface PoolSwapsQuery {
  readonly pool: OnchainRef;
  readonly source?: SourceName;
  readonly filter?: SwapFilter;
  readonly priceAt: PastPrices;
}

export function listPoolSwaps(
  reader: Reader,
  memory: SwapMemory,
  { pool, source, filter, priceAt }: PoolSwapsQuery,
  request: PageRequest,
): Promise<Page<Swap>> {
  const routes = swapProviders(reader.sources, 'poolSwaps', pool, source)
    .map((provider) => routeOf(reader, memory.corrected(provider), pool))
    .map((route) => (filter ? filtered(reader, route, filter, priceAt) : route));
  return pageOfSwaps(listName('poolSwaps', [refKey(pool), ...(filter ? [filter.name] : [])]), routes, request);
}

/** Looks among the trader's swaps first, which are mostly far fewer. The pool's list has the last word. */
export async function findSwap(reader: Reader, wanted: SwapAddress): Promise<Swap | null> {
  const { source, pool, initiator, blockNumber } = wanted;
  const isPast = (swap: SwapFacts): boolean =>
    blockNumber !== undefined && swap.blockNumber !== undefined && swap.blockNumber < blockNumber;
  const search = (
    provider: Provider<Capabilities[SwapList]>,
    owner: OnchainRef,
    start?: string,
  ): Promise<SwapFacts | null> => {
    const route = routeOf(reader, provider, owner);
    const page: typeof route.page = (cursor, size) => route.page(cursor ?? start ?? null, size);
    return searchList({ ...route, page }, swapKey(wanted), isPast);
  };

  const [byPool] = swapProviders(reader.sources, 'poolSwaps', pool, source);
  const byAccount = providersOf(reader.sources, 'accountSwaps').find((provider) => provider.source === source);
  const own =
    initiator && byAccount
      ? await search(byAccount, { chain: pool.chain, address: initiator }).catch(() => null)
      : null;
  const start = blockNumber === undefined ? undefined : byPool?.capability.cursorAt?.(Number(blockNumber));
  const found = own ?? (byPool && (await search(byPool, pool, start)));
  return found ? { ...found, source } : null;
}

/** Asks the swap's source where that takes a request of its own. */
export function swapInitiator({ sources, call }: Reader, swap: Swap): Eventually<string | null> {
  return swap.initiator ?? sources.get(swap.source)?.adapter.poolSwaps?.initiator?.(swap, call) ?? null;
}
