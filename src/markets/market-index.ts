import type { Market } from '../candles/types.ts';
import { INTERVALS, type Interval, nativeIntervalFor } from '../domain/grid.ts';
import { listedSymbol } from '../domain/market-symbol.ts';
import type { SourceName } from '../domain/source-name.ts';
import type { CandleSeries, ListedMarket } from '../sources/shared/capabilities/candles.ts';
import { editDistance, loosely } from './spelling.ts';

const MAX_SUGGESTIONS = 5;
const MAX_TYPOS = 2;
/** Comparing costs the square of the length, and nobody types a longer name by hand. */
const MAX_TYPED_LENGTH = 40;

export interface Listing {
  readonly source: SourceName;
  readonly symbol: string;
  readonly listed: ListedMarket;
  /** Its name and aliases, spelt loosely. */
  readonly spellings: readonly string[];
  /** Made on first use, and then the same object. */
  market(): Market;
}

/** One source's list of markets, indexed once. */
export interface MarketIndex {
  readonly listings: readonly Listing[];
  /** The markets that a name stands for, by the strictest reading that gives any. More than one is an ambiguity. */
  find(name: string): readonly Listing[];
  near(name: string): Listing[];
}

export function intervalsOf(series: readonly CandleSeries[]): Interval[] {
  return INTERVALS.filter((interval) => series.some(({ intervals }) => nativeIntervalFor(interval, intervals)));
}

export function listingOf(source: SourceName, listed: ListedMarket): Listing {
  const symbol = listedSymbol(source, listed.name);
  let market: Market | undefined;

  function create(): Market {
    const { base, quote, priceStep, active, description } = listed;
    const series = [listed.series()];
    const lastPrice = listed.lastPrice?.bind(listed);
    const assets: Market['assets'] = async () => ({ base, quote });
    return { symbol, series, intervals: intervalsOf(series), priceStep, active, description, assets, lastPrice };
  }

  return {
    source,
    symbol,
    listed,
    spellings: [...new Set([listed.name, ...listed.aliases].map(loosely))],
    market() {
      market ??= create();
      return market;
    },
  };
}

export function indexMarkets(source: SourceName, markets: readonly ListedMarket[]): MarketIndex {
  const byName = new Map(markets.map((listed) => [listed.name, listingOf(source, listed)]));
  const listings = [...byName.values()];
  // Where the separator stands still counts here, which tells AB-CD from ABC-D.
  const separated = (name: string): string => name.toLowerCase().replace(/[_-]/g, '/');
  const bySeparated = groupBy(listings, ({ listed }) => [separated(listed.name)]);
  const bySpelling = groupBy(listings, ({ spellings }) => spellings);

  return {
    listings,

    find(name) {
      const exact = byName.get(name);
      if (exact) return [exact];
      const withSeparator = /[/_-]/.test(name) ? bySeparated.get(separated(name)) : undefined;
      return withSeparator ?? bySpelling.get(loosely(name)) ?? [];
    },

    near(name) {
      const typed = loosely(name);
      if (typed === '' || typed.length > MAX_TYPED_LENGTH) return [];
      return listings
        .map((listing) => ({ listing, distance: distanceTo(listing, typed) }))
        .filter(({ distance }) => distance <= MAX_TYPOS)
        .sort((a, b) => a.distance - b.distance || Number(b.listing.listed.active) - Number(a.listing.listed.active))
        .slice(0, MAX_SUGGESTIONS)
        .map(({ listing }) => listing);
    },
  };
}

function distanceTo({ spellings, listed: { base, quote } }: Listing, typed: string): number {
  // The pair the wrong way round, or the asset without its quote.
  if (base !== null && [loosely(`${quote}${base}`), loosely(base)].includes(typed)) return 1;
  const distances = spellings.map((spelling) => {
    if (Math.abs(spelling.length - typed.length) <= MAX_TYPOS) return editDistance(spelling, typed);
    return spelling.startsWith(typed) ? MAX_TYPOS : Number.POSITIVE_INFINITY;
  });
  return Math.min(...distances);
}

function groupBy(
  listings: readonly Listing[],
  keysOf: (listing: Listing) => readonly string[],
): Map<string, Listing[]> {
  const groups = new Map<string, Listing[]>();
  for (const listing of listings) {
    for (const key of keysOf(listing)) groups.set(key, [...(groups.get(key) ?? []), listing]);
  }
  return groups;
}
