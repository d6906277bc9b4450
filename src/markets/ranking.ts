import { SOURCE_NAMES } from '../domain/source-name.ts';
import type { Listing } from './market-index.ts';
import { loosely } from './spelling.ts';

/** Kinds of match, best first. */
export const MATCH = { name: 0, base: 1, pool: 2, start: 3, quote: 4, part: 5, words: 6 } as const;

/** Vendors' lists carry no volume, so among equal matches these stand in for what most people look for. */
const MAJOR_QUOTES = ['USDT', 'USD', 'USDC', 'BTC', 'ETH', 'EUR'];
const MAJOR_BASES = ['BTC', 'ETH', 'SOL', 'XRP', 'BNB'];

/** A market's place in the results: by rank, then by symbol. It does not depend on which other markets are there. */
export type SortKey = [rank: number, symbol: string];

export function compareSortKeys([rankA, symbolA]: SortKey, [rankB, symbolB]: SortKey): number {
  return rankA - rankB || Number(symbolA > symbolB) - Number(symbolA < symbolB);
}

/** Each criterion counts only where all before it are equal. */
export function rankOf(...criteria: [match: number, inactive: number, a: number, b: number, c: number]): number {
  return criteria.reduce((rank, criterion) => rank * 1000 + Math.min(criterion, 999));
}

/** Gives each listing's place in a search for this text, or undefined if it does not match. */
export function ranker(text: string): (listing: Listing) => SortKey | undefined {
  const typed = loosely(text);
  const words = text.toLowerCase().split(/[\s/]+/);

  function match({ spellings, symbol, listed: { base, quote, description = '' } }: Listing): number | undefined {
    if (typed === '' || spellings.includes(typed)) return MATCH.name;
    if (base?.toLowerCase() === typed) return MATCH.base;
    if (spellings.some((spelling) => spelling.startsWith(typed))) return MATCH.start;
    if (quote?.toLowerCase() === typed) return MATCH.quote;
    if (spellings.some((spelling) => spelling.includes(typed))) return MATCH.part;
    const prose = `${symbol} ${description}`.toLowerCase();
    return words.every((word) => prose.includes(word)) ? MATCH.words : undefined;
  }

  return (listing) => {
    const kind = match(listing);
    if (kind === undefined) return undefined;
    const { active, base, quote } = listing.listed;
    const bySource = SOURCE_NAMES.indexOf(listing.source);
    const rank = rankOf(
      kind,
      Number(!active),
      positionIn(MAJOR_QUOTES, quote),
      positionIn(MAJOR_BASES, base),
      bySource,
    );
    return [rank, listing.symbol];
  };
}

function positionIn(majors: readonly string[], asset: string | null): number {
  const position = majors.indexOf(asset ?? '');
  return position < 0 ? majors.length : position;
}
