import { z } from 'zod';
import { normalizeAddress } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import { type Chain, parseChain } from '../../domain/chains.ts';
import { cursorCodec } from '../../domain/cursor.ts';
import type { TokenFacts } from '../../domain/onchain.ts';
import { mergeProvenance, type Sourced, type Warning } from '../../domain/provenance.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import { route } from '../../upstream/http.ts';
import type { Listing, TokenQuery, VendorPage } from '../shared/capabilities/onchain.ts';
import { likeSearch } from '../shared/like-search.ts';
import { type Api, usdFloor } from './api.ts';
import { chainId, HYDRIC_CHAINS, refuseChains } from './chains.ts';
import { SOURCE } from './errors.ts';
import { Token } from './shapes.ts';

type TokenPage = Sourced<VendorPage<TokenFacts>> & { readonly isCut?: boolean };

interface PageConfig {
  readonly limit: number;
  readonly cursor?: string;
}

const LEAST_PAGE_SIZE = 20;

/** The vendor's cursor on each chain that has more tokens, by slug, and `CUT` for one that may have ended early. */
const CURSORS = cursorCodec('hydric tokens', z.record(z.string(), z.string()));

const CUT = '';

function cutWarning({ name }: Chain): Warning {
  const message = `hydric may have ended its tokens on ${name} early. Narrow the search to reach the rest.`;
  return { code: 'TRUNCATED', message, source: SOURCE };
}

/** Left to its defaults, a list hides the wrapped coin and every token with little trade. */
export function tokenFilters({ minLiquidityUsd, trading }: Pick<TokenQuery, 'minLiquidityUsd' | 'trading'>): object {
  return {
    minimumTotalValuePooledUsd: usdFloor(minLiquidityUsd),
    minimumSwapsCount: trading?.minSwapCount ?? 0,
    minimumSwapVolumeUsd: usdFloor(trading?.minSwapVolumeUsd),
    ignoreWrappedNative: false,
  };
}

export function tokenOrder({ trading }: Pick<TokenQuery, 'trading'>): object | undefined {
  return trading?.ascending ? { field: 'tvl', direction: 'asc' } : undefined;
}

/** The vendor's search does not match addresses, so text that is one goes to the address route. */
function addressOf({ address, search }: TokenQuery): string | null {
  return normalizeAddress(parseChain(1), address ?? search ?? '', 'token');
}

function refuses(query: TokenQuery): string | null {
  if (query.curated) return 'it has no curated token list';
  if (query.address !== undefined && addressOf(query) === null) return 'it knows only EVM addresses';
  if (query.address !== undefined && query.search !== undefined) return 'it cannot search within an address';
  if (addressOf(query) !== null && query.minLiquidityUsd) return 'it cannot filter an address by liquidity';
  if (addressOf(query) !== null && query.trading) return 'it cannot filter or order the tokens at an address';
  return refuseChains(query.chain);
}

/** The first of each list, then the second of each, and so on. */
function interleave<T>(lists: readonly (readonly T[])[]): T[] {
  const depth = Math.max(...lists.map(({ length }) => length));
  return Array.from({ length: depth }, (_, rank) => lists.flatMap((list) => list.slice(rank, rank + 1))).flat();
}

export function tokenSearch(api: Api): Listing<TokenQuery, TokenFacts> {
  const tokens = { lifetimeMs: MINUTE_MS, key: 'tokens', row: Token };
  const readAddress = api.list({
    ...tokens,
    request: ({ address, chain }: { address: string; chain?: Chain }) => ({
      path: route`/tokens/${address}`,
      query: { chainIds: chain && chainId(chain) },
    }),
  });
  const readChain = api.list({
    ...tokens,
    paged: true,
    request({ chain, query, config }: { chain: Chain; query: TokenQuery; config: PageConfig }) {
      const search = likeSearch(query.search).pattern;
      const path = `/tokens/${chainId(chain)}${search === undefined ? '' : '/search'}`;
      return {
        method: 'POST',
        path,
        body: { search, config: { ...config, orderBy: tokenOrder(query) }, filters: tokenFilters(query) },
      };
    },
  });

  /**
   * The vendor drops unpriced tokens after it has cut a page, and then takes the short page for the last. A last page
   * that is at least half full may be such a one, so it is read again at the largest size.
   */
  async function pageOn(chain: Chain, query: TokenQuery, config: PageConfig, call: Call): Promise<TokenPage> {
    const page = await readChain({ chain, query, config }, call);
    if (page.value.next !== null || page.value.rows.length < config.limit / 2) return page;
    if (config.limit < api.maxPageSize) return pageOn(chain, query, { ...config, limit: api.maxPageSize }, call);
    return { ...page, isCut: true };
  }

  return {
    refuses,
    // With no chain named, every chain is asked: the multi-chain routes give groups, not each token's own facts.
    async page(query, cursor, size, call) {
      const address = addressOf(query);
      if (address !== null) return readAddress({ address, chain: query.chain }, call);

      const all = query.chain ? [query.chain] : HYDRIC_CHAINS;
      const limit = Math.min(Math.max(Math.ceil(size / all.length), LEAST_PAGE_SIZE), api.maxPageSize);
      const cursors = cursor === null ? undefined : CURSORS.decode(cursor);
      const unfinished = all.filter(({ slug }) => cursors?.[slug]);
      const chains = unfinished.length > 0 ? unfinished : all;
      const pages = await Promise.all(
        chains.map(async (chain) => ({
          chain,
          ...(await pageOn(chain, query, { limit, cursor: cursors?.[chain.slug] || undefined }, call)),
        })),
      );

      const [provenance] = mergeProvenance(pages.map((page) => page.provenance));
      if (!provenance) throw new RangeError('A token list needs a chain.');
      const onward = pages.flatMap(({ chain, value }) => (value.next === null ? [] : [[chain.slug, value.next]]));
      // The warning belongs to the end of the merged list, which other chains may reach pages later.
      const cut = all.filter(
        (chain) => cursors?.[chain.slug] === CUT || pages.some((page) => page.chain === chain && page.isCut),
      );
      const marks = cut.map(({ slug }) => [slug, CUT]);
      return {
        value: {
          rows: interleave(pages.map(({ value }) => value.rows)).filter(likeSearch(query.search).matches),
          next: onward.length > 0 ? CURSORS.encode(Object.fromEntries([...onward, ...marks])) : null,
        },
        provenance,
        warnings: [...pages.flatMap(({ warnings }) => warnings ?? []), ...cut.map(cutWarning)],
      };
    },
  };
}
