import { z } from 'zod';
import type { Chain } from '../../domain/chains.ts';
import type { Protocol } from '../../domain/onchain.ts';
import type { Warning } from '../../domain/provenance.ts';
import { HOUR_MS } from '../../domain/time.ts';
import { type Fetcher, type HttpClient, route } from '../../upstream/http.ts';
import { protocolOfDex } from '../shared/coingecko/dex.ts';
import { label, networkOf } from '../shared/coingecko/values.ts';
import * as wire from '../shared/wire.ts';
import { SOURCE } from './errors.ts';

const MAX_PAGES = 5;

const DEX = z.object({ id: z.string(), attributes: wire.orUnknown(z.object({ name: label })) });

const DEX_PAGE = z.object({
  data: z.array(z.unknown()),
  links: wire.orUnknown(z.object({ next: z.string().nullable() })),
});

export interface Dex {
  /** The vendor's own, which cannot be worked out from the slug. */
  readonly id: string;
  readonly protocol: Protocol;
}

/** A chain's exchanges, read until one is `wanted` or to the end. */
export function dexDirectory(http: HttpClient): Fetcher<{ chain: Chain; wanted?(dex: Dex): boolean }, readonly Dex[]> {
  const fetchPage = http.endpoint<{ chain: Chain; page: number }, { dexes: Dex[]; isLast: boolean }>({
    request: ({ chain, page }) => ({ path: route`/networks/${networkOf(chain)}/dexes`, query: { page } }),
    decode({ body }, { chain }) {
      const { data, links } = wire.decode(SOURCE, DEX_PAGE, body);
      const dexes = wire.decodeRows(SOURCE, DEX, data).rows.flatMap(({ id, attributes }) => {
        const protocol = protocolOfDex(chain, id, attributes?.name);
        return protocol ? [{ id, protocol }] : [];
      });
      return { dexes, isLast: data.length === 0 || links?.next === null };
    },
    lifetimeMs: HOUR_MS,
  });

  return async ({ chain, wanted }, call) => {
    const dexes: Dex[] = [];
    for (let page = 1; ; page++) {
      const { value, provenance } = await fetchPage({ chain, page }, call);
      dexes.push(...value.dexes);
      if (value.isLast || (wanted && value.dexes.some(wanted))) return { value: dexes, provenance };
      if (page === MAX_PAGES) {
        const message = `Only the first ${MAX_PAGES} pages of GeckoTerminal's exchanges on ${chain.name} were read.`;
        const warning: Warning = { code: 'SCAN_LIMIT', message, source: SOURCE };
        return { value: dexes, provenance, warnings: [warning] };
      }
    }
  };
}
