import { INTERVALS, type Interval, nativeIntervalFor } from '../domain/grid.ts';
import { listedSymbol } from '../domain/market-symbol.ts';
import type { SourceName } from '../domain/source-name.ts';
import { loosely } from '../domain/spelling.ts';
import type { CandleSeries } from '../sources/shared/capabilities/candles.ts';
import type { MarketListSource, MarketRow } from '../sources/shared/capabilities/markets.ts';
import type { Provider } from '../sources/source.ts';
import type { Market } from './types.ts';

export interface Listing {
  readonly source: SourceName;
  readonly symbol: string;
  readonly row: MarketRow;
  /** Its name and aliases, spelt loosely. */
  readonly spellings: readonly string[];
  /** Spelt loosely, and empty where the source names none. */
  readonly base: string;
  readonly quote: string;
  /** Made on first use, and then the same object. */
  market(): Market;
}

/** One source's list of markets, indexed once. */
export interface MarketIndex {
  readonly listings: readonly Listing[];
  /** The markets that a name stands for, by the strictest reading that gives any. More than one is an ambiguity. */
  find(name: string): readonly Listing[];
}

export function intervalsOf(series: readonly CandleSeries[]): Interval[] {
  return INTERVALS.filter((interval) => series.some(({ intervals }) => nativeIntervalFor(interval, intervals)));
}

export function listingOf({ source, capability }: Provider<MarketListSource>, row: MarketRow): Listing {
  const symbol = listedSymbol(source, row.name);
  let market: Market | undefined;

  function create(): Market {
    const { id, base, quote, priceStep, active, description } = row;
    const series = [capability.series(row)];
    return {
      symbol,
      instrument: { source, id },
      series,
      intervals: intervalsOf(series),
      priceStep,
      active,
      description,
      assets: async () => ({ base, quote }),
      liveRate: capability.lastPrice?.bind(capability, row),
    };
  }

  return {
    source,
    symbol,
    row,
    spellings: [...new Set([row.name, ...row.aliases].map(loosely))],
    base: loosely(row.base ?? ''),
    quote: loosely(row.quote ?? ''),
    market() {
      market ??= create();
      return market;
    },
  };
}

export function indexMarkets(provider: Provider<MarketListSource>, rows: readonly MarketRow[]): MarketIndex {
  const byName = new Map(rows.map((row) => [row.name, listingOf(provider, row)]));
  const listings = [...byName.values()];
  // Where the separator stands still counts here, which tells AB-CD from ABC-D.
  const separated = (name: string): string => name.toLowerCase().replace(/[_-]/g, '/');
  const bySeparated = groupBy(listings, ({ row }) => [separated(row.name)]);
  const bySpelling = groupBy(listings, ({ spellings }) => spellings);

  return {
    listings,
    find(name) {
      const exact = byName.get(name);
      if (exact) return [exact];
      const withSeparator = /[/_-]/.test(name) ? bySeparated.get(separated(name)) : undefined;
      return withSeparator ?? bySpelling.get(loosely(name)) ?? [];
    },
  };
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
