import { type OnchainRef, refKey } from '../../domain/address.ts';
import type { Page, PageRequest } from '../../domain/page.ts';
import type { Provenance } from '../../domain/provenance.ts';
import type { SourceName } from '../../domain/source-name.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import type { Capabilities, Provider, SourceSet } from '../../sources/source.ts';
import { pageThrough } from '../lists/pager.ts';
import { listName, providersOf, readThrough, unserved } from '../lists/providers.ts';
import { searchList } from '../lists/search.ts';
import type { ListRoute } from '../lists/walk.ts';
import type { Reader } from '../reader.ts';
import { hasExactRank, type SwapName, swapKey, swapRank } from './swap-order.ts';

/** A swap, and the source whose `ordinal` it carries. */
export interface Swap extends SwapFacts {
  readonly source: SourceName;
}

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

export async function listSwaps(
  reader: Reader,
  list: SwapList,
  owner: OnchainRef,
  request: PageRequest,
  only?: SourceName,
): Promise<Page<Swap>> {
  const routes = swapProviders(reader.sources, list, owner, only).map((provider) => routeOf(reader, provider, owner));
  const { route, edges, ...page } = await pageThrough<SwapFacts, ListRoute<SwapFacts>>(
    { name: listName(list, [refKey(owner)]), routes, minVendorPageSize: 100 },
    request,
  );
  return { ...page, edges: edges.map(({ cursor, node }) => ({ cursor, node: { ...node, source: route.source } })) };
}

/** Looks among the trader's swaps first, which are mostly far fewer. The pool's list has the last word. */
export async function findSwap(reader: Reader, wanted: SwapAddress): Promise<Swap | null> {
  const { source, pool, initiator, blockNumber } = wanted;
  const isPast = (swap: SwapFacts): boolean =>
    blockNumber !== undefined && swap.blockNumber !== undefined && swap.blockNumber < blockNumber;
  const search = async (
    providers: Provider<Capabilities[SwapList]>[],
    owner: OnchainRef,
  ): Promise<SwapFacts | null> => {
    const provider = providers.find((candidate) => candidate.source === source);
    return provider ? searchList(routeOf(reader, provider, owner), swapKey(wanted), isPast) : null;
  };

  const byPool = swapProviders(reader.sources, 'poolSwaps', pool, source);
  const byAccount = providersOf(reader.sources, 'accountSwaps');
  const own = initiator ? await search(byAccount, { chain: pool.chain, address: initiator }).catch(() => null) : null;
  const found = own ?? (await search(byPool, pool));
  return found && { ...found, source };
}
