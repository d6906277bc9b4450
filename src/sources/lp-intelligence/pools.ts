import { LRUCache } from 'lru-cache';
import type { Call } from '../../domain/call.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import type { Sourced, Warning } from '../../domain/provenance.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { OnchainCapabilities, PoolQuery, VendorPage } from '../shared/capabilities/onchain.ts';
import { decodeRows } from '../shared/wire.ts';
import { type Api, MAX_PAGE_SIZE, type PageArgs, refuseChain } from './api.ts';
import { SOURCE } from './errors.ts';
import { Pool, UNISWAP_V4 } from './shapes.ts';

const REMEMBERED_POOLS = 20_000;

const ONLY_V4: Warning = {
  code: 'INEXACT',
  message: 'LP Intelligence has only Uniswap v4 pools. Ask for each other protocol or kind on its own.',
  source: SOURCE,
};

interface PoolArgs extends PageArgs {
  readonly token?: string;
}

/** The vendor's pool list, and the pools seen in it. All that it says of a pool is fixed when the pool is made. */
export interface PoolRegistry {
  page(args: PoolArgs, call: Call): Promise<Sourced<VendorPage<PoolFacts>>>;
  recall(id: string): Sourced<PoolFacts> | undefined;
}

export function createPoolRegistry(api: Api): PoolRegistry {
  const seen = new LRUCache<string, Sourced<PoolFacts>>({ max: REMEMBERED_POOLS });
  const read = api.list({
    request: ({ token }: PoolArgs) => ({ path: `${api.layout.prefix}/pools`, query: { token } }),
    read: (items) => decodeRows(SOURCE, Pool, items),
    lifetimeMs: 30 * SECOND_MS,
  });

  return {
    async page(args, call) {
      const page = await read(args, call);
      const provenance = { ...page.provenance, stale: false };
      for (const value of page.value.rows) seen.set(value.address, { value, provenance });
      return page;
    },
    recall: (id) => seen.get(id),
  };
}

function refuses({ chain, search, sideA, sideB, minTvlUsd, order = 'NEWEST', ascending }: PoolQuery): string | null {
  if (search !== undefined) return 'it cannot search pools by text';
  if (order !== 'NEWEST' || ascending) return 'it lists pools only newest first';
  if (minTvlUsd !== undefined) return 'it does not know TVL';
  if (sideA?.baskets.length || sideB?.baskets.length) return 'it has no baskets';
  if ((sideA?.tokens.length ?? 0) > 1 || sideB?.tokens.length) return 'it filters pools by one token only';
  return refuseChain(chain) ?? refuseChain(sideA?.tokens[0]?.chain);
}

/** Every pool here has the same protocol and kind, so these filters let through all of them or none. */
function admitsV4({ protocols, excludeProtocols, kinds, excludeKinds }: PoolQuery): boolean {
  const { slug } = UNISWAP_V4;
  const wanted = (protocols?.includes(slug) ?? true) && (kinds?.includes('V4') ?? true);
  return wanted && !excludeProtocols?.includes(slug) && !excludeKinds?.includes('V4');
}

export function poolListing(api: Api, registry: PoolRegistry): OnchainCapabilities['pools'] {
  return {
    refuses,
    defaultOrder: () => 'NEWEST',
    async page(query, cursor, size, call) {
      if (!admitsV4(query)) return api.evident({ rows: [], next: null });
      const token = query.sideA?.tokens[0]?.address;
      const page = await registry.page({ token, cursor, limit: Math.min(size, MAX_PAGE_SIZE) }, call);
      const namesOthers = [query.protocols, query.kinds].some((wanted = []) => wanted.length > 1);
      return namesOthers ? { ...page, warnings: [...(page.warnings ?? []), ONLY_V4] } : page;
    },
  };
}
