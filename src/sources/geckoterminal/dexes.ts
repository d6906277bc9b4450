import { z } from 'zod';
import type { Chain } from '../../domain/chains.ts';
import { DAY_MS } from '../../domain/time.ts';
import { type Fetcher, type HttpClient, route } from '../../upstream/http.ts';
import { protocolOfDex } from '../shared/coingecko/dex.ts';
import { networkOf } from '../shared/coingecko/values.ts';
import * as wire from '../shared/wire.ts';
import { SOURCE } from './errors.ts';

const MAX_PAGES = 5;

const DEX_PAGE = z.object({
  data: z.array(z.object({ id: z.string() })),
  links: wire.orUnknown(z.object({ next: z.string().nullable() })),
});

/** Finds the vendor's id of a protocol on a chain, which cannot be worked out from its slug. Null if it has none. */
export function dexFinder(http: HttpClient): Fetcher<{ chain: Chain; slug: string }, string | null> {
  const fetchPage = http.endpoint<{ chain: Chain; page: number }, z.infer<typeof DEX_PAGE>>({
    request: ({ chain, page }) => ({ path: route`/networks/${networkOf(chain)}/dexes`, query: { page } }),
    decode: ({ body }) => wire.decode(SOURCE, DEX_PAGE, body),
    lifetimeMs: DAY_MS,
  });

  return async ({ chain, slug }, call) => {
    for (let page = 1; ; page++) {
      const { value, provenance } = await fetchPage({ chain, page }, call);
      const found = value.data.find(({ id }) => protocolOfDex(chain, id, undefined)?.slug === slug);
      if (found || value.data.length === 0 || value.links?.next === null)
        return { value: found?.id ?? null, provenance };
      if (page === MAX_PAGES) {
        const message = `The protocol is not on the first ${MAX_PAGES} pages of GeckoTerminal's list for ${chain.name}.`;
        return { value: null, provenance, warnings: [{ code: 'SCAN_LIMIT', message, source: SOURCE }] };
      }
    }
  };
}
