import { SECOND_MS } from '../../domain/time.ts';
import { route } from '../../upstream/http.ts';
import type { SwapCapabilities } from '../shared/capabilities/swaps.ts';
import { type Api, MAX_PAGE_SIZE, type PageArgs, refuseChain } from './api.ts';
import { isV4Pool } from './pool-scan.ts';
import type { PoolRegistry } from './pools.ts';
import type { SwapSigns } from './settings.ts';
import { readSwaps } from './swap-shape.ts';

const BLOCK_MS = 12 * SECOND_MS;
/** Shorter than the time between polls, so that each poll asks the vendor. */
const LIFETIME_MS = 5 * SECOND_MS;

type SwapArgs = PageArgs & { readonly address: string };

export function createSwaps(api: Api, pools: PoolRegistry, signs: SwapSigns): SwapCapabilities {
  const ofPool = api.list({
    request: ({ address }: SwapArgs) => ({
      path: api.layout.prefix + route`/pools/${address}/swaps`,
      query: { include_raw: true },
    }),
    read: (items, { address }) => readSwaps(items, signs, address),
    lifetimeMs: LIFETIME_MS,
    mayBeMissing: true,
  });
  const ofAccount = api.list({
    request: ({ address }: SwapArgs) => ({ path: api.layout.accounts + route`/${address}/swaps` }),
    read: (items) => readSwaps(items, signs),
    lifetimeMs: LIFETIME_MS,
  });

  return {
    poolSwaps: {
      refreshMs: BLOCK_MS,
      complete: true,
      refuses: (pool) => refuseChain(pool.chain) ?? (isV4Pool(pool) ? null : 'it covers only Uniswap v4 pools'),
      async page({ address }, cursor, size, call) {
        const page = await ofPool({ address, cursor, limit: Math.min(size, MAX_PAGE_SIZE) }, call);
        // An unknown pool may get a 404, but so does a wrong base URL, and for that the pool list fails too.
        if (page.notFound) await pools.page({ limit: 1, cursor: null }, call);
        return page;
      },
    },
    accountSwaps: {
      refuses: ({ chain }) => refuseChain(chain),
      page: ({ address }, cursor, size, call) =>
        ofAccount({ address, cursor, limit: Math.min(size, MAX_PAGE_SIZE) }, call),
    },
  };
}
