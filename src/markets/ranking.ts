import { SOURCE_NAMES } from '../domain/source-name.ts';
import { loosely } from '../domain/spelling.ts';
import type { Listing } from './market-index.ts';

/** Kinds of match, best first. */
export const MATCH = { name: 0, base: 1, pool: 2, start: 3, quote: 4, part: 5, words: 6 } as const;

/** Vendors' lists carry no volume, so among equal matches these stand in for what most people look for. */
const MAJOR_QUOTES = ['USDT', 'USD', 'USDC', 'BTC', 'ETH', 'EUR'];
const MAJOR_BASES = ['BTC', 'ETH', 'SOL', 'XRP', 'BNB'];

/** Of a longer text, only the longest words are looked for. */
const MAX_WORDS = 12;

/** A market's position in the results: by rank, then by symbol. It does not depend on which other markets are there. */
export type SortKey = [rank: number, symbol: string];

export function compareSortKeys([rankA, symbolA]: SortKey, [rankB, symbolB]: SortKey): number {
  return rankA - rankB || Number(symbolA > symbolB) - Number(symbolA < symbolB);
}

/** Each criterion counts only where all before it are equal. */
export function rankOf(...criteria: [match: number, inactive: number, a: number, b: number, c: number]): number {
  return criteria.reduce((rank, criterion) => rank * 1000 + Math.min(criterion, 999));
}

/** A listing with all that a search needs of it worked out beforehand. */
export interface Candidate {
  readonly listing: Listing;
  /** Its rank among equal matches. */
  readonly rank: number;
  /** Its symbol and description in lower case. */
  readonly prose: string;
}

/** In the order of their sort keys among equal matches, so that a search need not sort. */
export function candidatesOf(listings: readonly Listing[]): Candidate[] {
  const candidates = listings.map((listing) => {
    const { active, base, quote, description = '' } = listing.row;
    const majors = [positionIn(MAJOR_QUOTES, quote), positionIn(MAJOR_BASES, base)] as const;
    const rank = rankOf(0, Number(!active), ...majors, SOURCE_NAMES.indexOf(listing.source));
    return { listing, rank, prose: `${listing.symbol} ${description}`.toLowerCase() };
  });
  return candidates.sort((a, b) => compareSortKeys([a.rank, a.listing.symbol], [b.rank, b.listing.symbol]));
}

/** The listings that match the text, best first. They are all found at the first step, and keyed as they are taken. */
export function* matchesOf(candidates: readonly Candidate[], text: string): Iterable<[SortKey, Listing]> {
  const match = matcher(text);
  const byKind: Candidate[][] = Object.values(MATCH).map(() => []);
  for (const candidate of candidates) {
    const kind = match(candidate);
    if (kind !== undefined) byKind[kind]?.push(candidate);
  }
  for (const [kind, matches] of byKind.entries()) {
    const kindRank = rankOf(kind, 0, 0, 0, 0);
    for (const { rank, listing } of matches) yield [[kindRank + rank, listing.symbol], listing];
  }
}

function matcher(text: string): (candidate: Candidate) => number | undefined {
  const typed = loosely(text);
  const words = [...new Set(text.toLowerCase().split(/[\s/_-]+/))]
    .sort((a, b) => b.length - a.length)
    .slice(0, MAX_WORDS);

  return ({ listing: { spellings, base, quote }, prose }) => {
    if (typed === '' || spellings.includes(typed)) return MATCH.name;
    if (base === typed) return MATCH.base;
    if (spellings.some((spelling) => spelling.startsWith(typed))) return MATCH.start;
    if (quote === typed) return MATCH.quote;
    if (spellings.some((spelling) => spelling.includes(typed))) return MATCH.part;
    return words.every((word) => prose.includes(word)) ? MATCH.words : undefined;
  };
}

function positionIn(majors: readonly string[], asset: string | null): number {
  const position = majors.indexOf(asset ?? '');
  return position < 0 ? majors.length : position;
}
