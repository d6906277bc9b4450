import { z } from 'zod';
import type { Market, MarketCatalog } from '../candles/types.ts';
import type { Call } from '../domain/call.ts';
import { cursorCodec } from '../domain/cursor.ts';
import { badInput, GatewayError } from '../domain/errors.ts';
import { MAX_SYMBOL_LENGTH } from '../domain/market-symbol.ts';
import { distinctWarnings, mergeProvenance, type Provenance, type Warning } from '../domain/provenance.ts';
import type { SourceName } from '../domain/source-name.ts';
import type { OnchainMarkets } from '../sources/shared/capabilities/candles.ts';
import type { SourceSet } from '../sources/source.ts';
import type { ListedMarkets } from './listed-markets.ts';
import type { OnchainCatalog } from './onchain-markets.ts';
import { compareSortKeys, MATCH, ranker, rankOf, type SortKey } from './ranking.ts';

/** One letter matches nearly every pool, and each search costs an upstream call. */
const MIN_POOL_SEARCH_LENGTH = 2;

const PLACE = z.tuple([z.number(), z.string()]);

interface Hits {
  readonly hits: readonly { readonly place: SortKey; market(): Market }[];
  readonly provenance?: Provenance;
  readonly warnings?: readonly Warning[];
}

interface Parts {
  readonly sources: SourceSet;
  readonly lists: readonly ListedMarkets[];
  readonly graph: OnchainMarkets;
  readonly onchain: OnchainCatalog;
  readonly resolve: MarketCatalog['resolve'];
}

export function createSearch({ sources, lists, graph, onchain, resolve }: Parts): MarketCatalog['search'] {
  async function searchList(list: ListedMarkets, text: string, call: Call): Promise<Hits> {
    const { value, provenance, warnings } = await list.index(call);
    const sortKeyOf = ranker(text);
    const hits = value.listings.flatMap((listing) => {
      const place = sortKeyOf(listing);
      return place ? [{ place, market: listing.market }] : [];
    });
    return { hits, provenance, warnings };
  }

  async function searchPools(text: string, source: SourceName | undefined, call: Call): Promise<Hits> {
    const pools = await graph.searchPools(text, call);
    const hits: Hits['hits'] = pools.flatMap(({ pool, name }, position) => {
      const market = onchain.poolMarket(pool, 'base');
      if (!market || (source && !market.series.some((series) => series.source === source))) return [];
      const place: SortKey = [rankOf(MATCH.pool, 0, position, 0, 0), market.symbol];
      return [{ place, market: () => ({ ...market, description: name }) }];
    });
    return { hits };
  }

  /** A whole on-chain symbol, pasted into a search box, finds its market. */
  async function searchSymbol(symbol: string, source: SourceName | undefined, call: Call): Promise<Hits> {
    try {
      const market = await resolve(symbol, call);
      if (source && !market.series.some((series) => series.source === source)) return { hits: [] };
      return { hits: [{ place: [MATCH.name, market.symbol], market: () => market }] };
    } catch (error) {
      if (error instanceof GatewayError && !error.code.startsWith('UPSTREAM_')) return { hits: [] };
      throw error;
    }
  }

  function startSearches(text: string, source: SourceName | undefined, call: Call): Promise<Hits>[] {
    if (/^(?:pool|token|swaps):/i.test(text)) return [searchSymbol(text, source, call)];
    const chosen = lists.filter((list) => !source || list.source === source);
    const prefixed = chosen.find((list) => text.toUpperCase().startsWith(`${list.source}:`));
    if (prefixed) return [searchList(prefixed, text.slice(prefixed.source.length + 1), call)];

    const searches = chosen.map((list) => searchList(list, text, call));
    const hasPools = sources.offering('poolCandles').some((provider) => !source || provider.source === source);
    if (hasPools && text.length >= MIN_POOL_SEARCH_LENGTH) searches.push(searchPools(text, source, call));
    return searches;
  }

  return async ({ text: typed = '', source }, { first, after }, call) => {
    const text = typed.trim();
    if (text.length > MAX_SYMBOL_LENGTH) throw badInput(`\`search\` can have up to ${MAX_SYMBOL_LENGTH} characters.`);
    if (source && !sources.get(source)) throw sources.notConfigured(`the markets of ${source}`, [source]);
    const cursors = cursorCodec(JSON.stringify(['markets', text, source]), PLACE);
    const afterPlace = after === undefined ? undefined : cursors.decode(after);

    const { answers, errors } = await gather(startSearches(text, source, call));
    const hits = new Map(answers.flatMap((answer) => answer.hits).map((hit) => [hit.place[1], hit]));
    const ranked = [...hits.values()].sort((a, b) => compareSortKeys(a.place, b.place));
    const rest = afterPlace ? ranked.filter(({ place }) => compareSortKeys(place, afterPlace) > 0) : ranked;
    return {
      edges: rest.slice(0, first).map(({ place, market }) => ({ cursor: cursors.encode(place), node: market() })),
      hasPreviousPage: rest.length < ranked.length,
      hasNextPage: rest.length > first,
      provenance: mergeProvenance(answers.flatMap(({ provenance }) => provenance ?? [])),
      warnings: distinctWarnings([
        ...answers.flatMap(({ warnings = [] }) => warnings),
        ...errors.map(
          (error): Warning => ({ code: 'SOURCE_SKIPPED', source: error.sourceName, message: error.message }),
        ),
      ]),
    };
  };
}

/** Sources that failed are left out, unless all did. */
async function gather(searches: readonly Promise<Hits>[]): Promise<{ answers: Hits[]; errors: GatewayError[] }> {
  const answers: Hits[] = [];
  const errors: GatewayError[] = [];
  for (const outcome of await Promise.allSettled(searches)) {
    if (outcome.status === 'fulfilled') answers.push(outcome.value);
    else if (outcome.reason instanceof GatewayError) errors.push(outcome.reason);
    else throw outcome.reason;
  }
  if (answers.length === 0 && errors[0]) throw errors[0];
  return { answers, errors };
}
