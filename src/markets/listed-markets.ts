import type { Market } from '../candles/types.ts';
import type { Call } from '../domain/call.ts';
import { badInput, GatewayError, quoted } from '../domain/errors.ts';
import { listedSymbol } from '../domain/market-symbol.ts';
import { memoizeWeakly } from '../domain/memoize.ts';
import type { Sourced } from '../domain/provenance.ts';
import type { SourceName } from '../domain/source-name.ts';
import type { ListedMarket, MarketList } from '../sources/shared/capabilities/candles.ts';
import type { Provider } from '../sources/source.ts';
import { indexMarkets, type Listing, listingOf, type MarketIndex } from './market-index.ts';

/** The markets that one source lists. */
export interface ListedMarkets {
  readonly source: SourceName;
  index(call: Call): Promise<Sourced<MarketIndex>>;
  resolve(name: string, call: Call): Promise<Market>;
}

export function createListedMarkets({ source, label, capability }: Provider<MarketList>): ListedMarkets {
  const indexOf = memoizeWeakly((markets: readonly ListedMarket[]) => indexMarkets(source, markets));

  async function index(call: Call): Promise<Sourced<MarketIndex>> {
    const list = await capability.list(call);
    return { ...list, value: indexOf(list.value) };
  }

  async function resolve(name: string, call: Call): Promise<Market> {
    const { value: markets } = await index(call);
    const matches = markets.find(name);
    if (matches.length > 1) {
      throw badInput(
        `${quoted(listedSymbol(source, name))} could be ${symbolsOf(matches)}. Spell out the one you mean.`,
      );
    }
    if (matches[0]) return matches[0].market();

    const unlisted = await capability.find?.(name, call);
    if (unlisted) return listingOf(source, unlisted).market();
    const near = markets.near(name);
    const remedy = near.length > 0 ? `Did you mean ${symbolsOf(near)}?` : '`markets(search:)` finds those that it has.';
    throw new GatewayError('UNKNOWN_MARKET', `${label} has no market ${quoted(name)}. ${remedy}`, { source });
  }

  return { source, index, resolve };
}

function symbolsOf(listings: readonly Listing[]): string {
  return listings.map(({ symbol }) => quoted(symbol, 160)).join(' or ');
}
