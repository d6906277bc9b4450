import { z } from 'zod';
import { refKey } from '../../domain/address.ts';
import { cursorCodec } from '../../domain/cursor.ts';
import { compare, ZERO } from '../../domain/decimal.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import { mergeProvenance, type Sourced, type Warning } from '../../domain/provenance.ts';
import type { Listing, PoolQuery, VendorPage } from '../../sources/shared/capabilities/onchain.ts';
import { FULL_MATCH, NO_MATCH, namesToken, type Pair, pairMatch, parsePair } from './pair.ts';

type Reply = Sourced<VendorPage<PoolFacts>>;
type Search = (text: string, cursor: string | null) => Promise<Reply>;

/** The vendor's cursor for each spelling of the pair; null for one that has ended. */
const CURSORS = cursorCodec('pair search', z.array(z.string().nullable()).max(3));

/** As typed, then as pools are named, both ways round. */
function spellingsOf(typed: string, { symbols: [a, b] }: Pair): string[] {
  return [typed, ...[`${a} / ${b}`, `${b} / ${a}`].filter((text) => text !== typed.toUpperCase())];
}

function holds(replies: readonly Reply[], test: (pool: PoolFacts) => boolean): boolean {
  return replies.some(({ value }) => value.rows.some(test));
}

/** The pair's pools, best match and then deepest first, and after them those of a token with that name. */
function merge(typed: string, pair: Pair, replies: readonly Reply[], next: string | null, cut: Warning[] = []): Reply {
  const pools = new Map(replies.flatMap(({ value }) => value.rows.map((pool) => [refKey(pool), pool])));
  const rows = [...pools.values()]
    .map((pool) => ({ pool, match: pairMatch(pair, pool) }))
    .filter(({ pool, match }) => match > NO_MATCH || namesToken(typed, pool))
    .sort((a, b) => b.match - a.match || compare(b.pool.tvlUsd ?? ZERO, a.pool.tvlUsd ?? ZERO))
    .map(({ pool }) => pool);
  const [provenance] = mergeProvenance(replies.map((reply) => reply.provenance));
  if (!provenance) throw new RangeError('A search has a reply.');
  return { value: { rows, next }, provenance, warnings: [...replies.flatMap(({ warnings = [] }) => warnings), ...cut] };
}

function nextOf(replies: readonly (Reply | undefined)[]): string | null {
  const cursors = replies.map((reply) => reply?.value.next ?? null);
  return cursors.some((cursor) => cursor !== null) ? CURSORS.encode(cursors) : null;
}

async function firstPage(typed: string, pair: Pair, search: Search): Promise<Reply> {
  const isOfPair = (pool: PoolFacts): boolean => pairMatch(pair, pool) > NO_MATCH;
  const asTyped = await search(typed, null);
  const isName = pair.mayBeName && holds([asTyped], (pool) => namesToken(typed, pool));
  if (isName && !holds([asTyped], (pool) => pairMatch(pair, pool) >= FULL_MATCH)) return asTyped;

  const others = spellingsOf(typed, pair).slice(1);
  const replies = [asTyped, ...(await Promise.all(others.map((text) => search(text, null))))];
  if (holds(replies, isOfPair)) {
    // A spelling that finds none of the pair's pools at its top is not worth more requests.
    return merge(typed, pair, replies, nextOf(replies.map((reply) => (holds([reply], isOfPair) ? reply : undefined))));
  }

  // A vendor may search only for one symbol at a time.
  const bySymbol = await Promise.all(pair.symbols.map((symbol) => search(symbol, null)));
  if (asTyped.value.rows.length > 0 && !holds(bySymbol, isOfPair)) return asTyped;
  if (bySymbol.some(({ value }) => value.next === null)) return merge(typed, pair, bySymbol, null);
  const message = 'Only the best matches for each symbol were searched. `token` with `pairedWith` finds the others.';
  return merge(typed, pair, bySymbol, null, [{ code: 'TRUNCATED', message, source: asTyped.provenance.source }]);
}

async function laterPage(typed: string, pair: Pair, search: Search, cursor: string): Promise<Reply> {
  const cursors = cursor.startsWith(CURSORS.prefix) ? CURSORS.decode(cursor) : [];
  const pending = spellingsOf(typed, pair).map((text, index) =>
    cursors[index] ? search(text, cursors[index]) : undefined,
  );
  const replies = await Promise.all(pending);
  const read = replies.filter((reply) => reply !== undefined);
  return read.length > 0 ? merge(typed, pair, read, nextOf(replies)) : search(typed, cursor);
}

/** Vendors document their search for one name, symbol or address. This finds a pair as people type it. */
export function withPairSearch(listing: Listing<PoolQuery, PoolFacts>): Listing<PoolQuery, PoolFacts> {
  return {
    refuses: listing.refuses,
    page(query, cursor, size, call) {
      const typed = query.search;
      const pair = typed === undefined ? undefined : parsePair(typed);
      if (typed === undefined || !pair) return listing.page(query, cursor, size, call);
      const search: Search = (text, at) => listing.page({ ...query, search: text }, at, size, call);
      return cursor === null ? firstPage(typed, pair, search) : laterPage(typed, pair, search, cursor);
    },
  };
}
