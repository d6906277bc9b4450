import { z } from 'zod';
import type { Call } from '../domain/call.ts';
import { cursorCodec } from '../domain/cursor.ts';
import { badInput, GatewayError } from '../domain/errors.ts';
import { MAX_SYMBOL_LENGTH } from '../domain/market-symbol.ts';
import { memoizeWeakly } from '../domain/memoize.ts';
import { distinctWarnings, mergeProvenance, type Provenance, type Warning } from '../domain/provenance.ts';
import type { SourceName } from '../domain/source-name.ts';
import type { OnchainMarkets } from '../onchain/markets.ts';
import type { SourceSet } from '../sources/source.ts';
import type { ListedMarkets } from './listed-markets.ts';
import { namesNoMarket } from './no-market.ts';
import type { OnchainCatalog } from './onchain-markets.ts';
import { candidatesOf, compareSortKeys, MATCH, matchesOf, rankOf, type SortKey } from './ranking.ts';
import { createScanAllowance } from './scan-allowance.ts';
import type { Market, MarketCatalog } from './types.ts';

/** One letter matches nearly every pool, and each search costs an upstream call. */
const MIN_POOL_SEARCH_LENGTH = 2;
/** For all the searches of one operation, counting each market in each list that is searched. */
const MAX_ROWS_SEARCHED = 200_000;

const SORT_KEY = z.tuple([z.number(), z.string()]);

type Hit = readonly [SortKey, { market(): Market }];

/** One source's part of a search. */
interface Hits {
  /** Best first. */
  readonly hits: Iterable<Hit>;
  /** For a list: how many markets finding the hits will read, and how to tell it that the text matched nothing. */
  readonly list?: { readonly rows: number; renew(): void };
  readonly provenance?: readonly Provenance[];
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
  const candidatesIn = memoizeWeakly(candidatesOf);
  const maySearch = createScanAllowance(MAX_ROWS_SEARCHED);

  async function searchList(list: ListedMarkets, text: string, call: Call): Promise<Hits> {
    const { value, provenance, warnings } = await list.current(call);
    return {
      hits: matchesOf(candidatesIn(value.listings), text),
      list: { rows: value.listings.length, renew: () => void list.renewFor(text, call) },
      provenance: [provenance],
      warnings,
    };
  }

  async function searchPools(text: string, source: SourceName | undefined, call: Call): Promise<Hits> {
    const { pools, warnings } = await graph.searchPools(text, call);
    const hits = pools.flatMap(({ facts, name, provenance }, position): Hit[] => {
      const market = onchain.poolMarket({ chain: facts.chain, address: facts.address }, 'base');
      if (!market || !isFrom(source, market)) return [];
      const found = { ...market, description: name, foundPool: { facts, provenance } };
      return [[[rankOf(MATCH.pool, 0, position, 0, 0), market.symbol], { market: () => found }]];
    });
    return { hits, provenance: pools.map(({ provenance }) => provenance), warnings };
  }

  /** A whole on-chain symbol, pasted into a search box, finds its market. */
  async function searchSymbol(symbol: string, source: SourceName | undefined, call: Call): Promise<Hits> {
    try {
      const market = await resolve(symbol, call);
      return { hits: isFrom(source, market) ? [[[MATCH.name, market.symbol], { market: () => market }]] : [] };
    } catch (error) {
      if (namesNoMarket(error)) return { hits: [] };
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
    const cursors = cursorCodec(JSON.stringify(['markets', text, source]), SORT_KEY);
    const afterKey = after === undefined ? undefined : cursors.decode(after);

    // People write a token's symbol as $PEPE.
    const { answers, errors } = await gather(startSearches(text.replace(/^\$(?=\w)/, ''), source, call));
    const rows = answers.reduce((sum, { list }) => sum + (list?.rows ?? 0), 0);
    if (!maySearch(call, rows)) {
      const cause = `The operation's searches would read over ${MAX_ROWS_SEARCHED} markets`;
      throw new GatewayError('LIMIT_EXCEEDED', `${cause}. Send fewer searches at once, or give each a \`source\`.`);
    }

    const parts = answers.map(({ hits, list }) => ({ list, ...takeAfter(hits, afterKey, first + 1) }));
    if (parts.every(({ list, taken, skipped }) => !list || (taken.length === 0 && !skipped))) {
      for (const { list } of parts) list?.renew();
    }
    const bySymbol = new Map(parts.flatMap(({ taken }) => taken).map((hit) => [hit[0][1], hit]));
    const ranked = [...bySymbol.values()].sort(([a], [b]) => compareSortKeys(a, b));
    return {
      edges: ranked.slice(0, first).map(([key, { market }]) => ({ cursor: cursors.encode(key), node: market() })),
      hasPreviousPage: parts.some(({ skipped }) => skipped),
      hasNextPage: ranked.length > first,
      provenance: mergeProvenance(answers.flatMap(({ provenance = [] }) => provenance)),
      warnings: distinctWarnings([
        ...answers.flatMap(({ warnings = [] }) => warnings),
        ...errors.map(
          (error): Warning => ({ code: 'SOURCE_SKIPPED', source: error.sourceName, message: error.message }),
        ),
      ]),
    };
  };
}

function isFrom(source: SourceName | undefined, market: Market): boolean {
  return !source || market.series.some((series) => series.source === source);
}

function takeAfter(hits: Iterable<Hit>, after: SortKey | undefined, count: number): { taken: Hit[]; skipped: boolean } {
  const taken: Hit[] = [];
  let skipped = false;
  for (const hit of hits) {
    if (after && compareSortKeys(hit[0], after) <= 0) skipped = true;
    else if (taken.push(hit) === count) break;
  }
  return { taken, skipped };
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
