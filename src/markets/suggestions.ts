import { countTypos, loosely } from '../domain/spelling.ts';
import type { Listing } from './market-index.ts';

const MAX_SUGGESTIONS = 5;
const MAX_TYPOS = 2;
/** Nobody types a longer name by hand. */
const MAX_TYPED_LENGTH = 40;

/** The markets that a name which is not listed may have meant, nearest first. */
export function nearMarkets(listings: readonly Listing[], name: string): Listing[] {
  const typed = loosely(name);
  if (typed === '' || typed.length > MAX_TYPED_LENGTH) return [];
  const near: { listing: Listing; distance: number }[] = [];
  for (const listing of listings) {
    const distance = distanceTo(listing, typed);
    if (distance <= MAX_TYPOS) near.push({ listing, distance });
  }
  return near
    .sort((a, b) => a.distance - b.distance || Number(b.listing.row.active) - Number(a.listing.row.active))
    .slice(0, MAX_SUGGESTIONS)
    .map(({ listing }) => listing);
}

function distanceTo({ spellings, base, quote }: Listing, typed: string): number {
  // The asset without its quote, or the pair the wrong way round.
  if (typed === base || (typed.startsWith(quote) && typed === quote + base)) return 1;
  let distance = Number.POSITIVE_INFINITY;
  for (const spelling of spellings) {
    distance = Math.min(distance, countTypos(spelling, typed, MAX_TYPOS));
    if (spelling.startsWith(typed)) distance = Math.min(distance, MAX_TYPOS);
  }
  return distance;
}
