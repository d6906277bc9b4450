import { z } from 'zod';
import { refKey } from '../../domain/address.ts';
import type { Chain } from '../../domain/chains.ts';
import { cleanText } from '../../domain/foreign-text.ts';
import { HOUR_MS, MINUTE_MS } from '../../domain/time.ts';
import { route, type UpstreamRequest } from '../../upstream/http.ts';
import type { Asset, Basket, CatalogCapabilities } from '../shared/capabilities/token-groups.ts';
import { likeSearch } from '../shared/like-search.ts';
import { label, orUnknown, readableItems } from '../shared/wire.ts';
import type { Api } from './api.ts';
import { chainId, refuseChains } from './chains.ts';
import { described, ProtocolRow, Ref, Token } from './shapes.ts';
import { tokenFilters, tokenOrder } from './token-search.ts';

const BASKET_LIFETIME_MS = 10 * MINUTE_MS;

/** A member on a chain that the gateway does not know yet cannot be shown, and must not cost the group. */
const Addresses = readableItems(Ref).refine(({ length }) => length > 0, 'expected an address on a known chain');

const AssetRow = z
  .object({ ...described, symbol: orUnknown(label), addresses: Addresses })
  .transform(({ addresses, ...rest }): Asset => ({ ...rest, tokens: addresses }));

const BasketRow = z
  .object({
    ...described,
    id: label,
    description: orUnknown(z.string().transform((text) => cleanText(text, 1000))),
    addresses: Addresses,
    tokens: readableItems(Token),
  })
  .transform(({ id, addresses, tokens, ...rest }): Basket => {
    // `tokens` holds only the members that the indexer has met.
    const known = new Set(tokens.map(refKey));
    return { slug: id, ...rest, tokens: [...tokens, ...addresses.filter((ref) => !known.has(refKey(ref)))] };
  });

function chainIds(chains: readonly Chain[] | undefined): number[] | undefined {
  return chains && [...new Set(chains.map(chainId))].sort((a, b) => a - b);
}

function basketRequest({ slug, ids }: { slug: string; ids?: number[] }): UpstreamRequest {
  const [only, ...others] = ids ?? [];
  if (only !== undefined && others.length === 0) return { path: route`/tokens/baskets/${only}/${slug}` };
  return { path: route`/tokens/baskets/${slug}`, query: { chainIds: ids?.join(',') } };
}

export function createCatalog(api: Api): CatalogCapabilities {
  const readAssets = api.list({
    request: (body: { search: string | undefined; config: object; filters: object }) => ({
      method: 'POST',
      path: body.search === undefined ? '/tokens' : '/tokens/search',
      body,
    }),
    lifetimeMs: MINUTE_MS,
    key: 'tokens',
    row: AssetRow,
    paged: true,
  });
  const readBaskets = api.list({
    request: (ids: number[] | undefined) => ({ path: '/tokens/baskets', query: { chainIds: ids?.join(',') } }),
    lifetimeMs: BASKET_LIFETIME_MS,
    key: 'baskets',
    row: BasketRow,
  });
  const readBasket = api.entity({
    request: basketRequest,
    lifetimeMs: BASKET_LIFETIME_MS,
    key: 'basket',
    value: BasketRow,
    missing: 'TOKEN_BASKET_NOT_FOUND',
  });
  const readProtocols = api.list({
    request: () => ({ path: '/protocols' }),
    lifetimeMs: HOUR_MS,
    key: 'protocols',
    row: ProtocolRow,
  });

  return {
    assets: {
      refuses: ({ chains = [] }) => refuseChains(...chains),
      async page(query, cursor, size, call) {
        const { search, chains, severalPerChain = false } = query;
        const { pattern, matches } = likeSearch(search);
        const limit = Math.min(size, api.maxPageSize);
        const config = {
          limit,
          cursor: cursor ?? undefined,
          matchAllSymbols: severalPerChain,
          orderBy: tokenOrder(query),
        };
        const filters = { ...tokenFilters(query), chainIds: chainIds(chains) };
        const page = await readAssets({ search: pattern, config, filters }, call);
        return { ...page, value: { ...page.value, rows: page.value.rows.filter(matches) } };
      },
    },
    baskets: {
      async list(chains, call) {
        const page = await readBaskets(chainIds(chains), call);
        return { ...page, value: page.value.rows };
      },
      find: async (slug, chains, call) => readBasket({ slug, ids: chainIds(chains) }, call),
    },
    async protocols(call) {
      const page = await readProtocols(undefined, call);
      return { ...page, value: page.value.rows };
    },
  };
}
