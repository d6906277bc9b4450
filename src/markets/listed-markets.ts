import type { Call } from '../domain/call.ts';
import type { Clock } from '../domain/clock.ts';
import { badInput, GatewayError, quoted } from '../domain/errors.ts';
import { listedSymbol } from '../domain/market-symbol.ts';
import type { SourceName } from '../domain/source-name.ts';
import { SECOND_MS } from '../domain/time.ts';
import type { MarketListSource } from '../sources/shared/capabilities/markets.ts';
import type { Provider } from '../sources/source.ts';
import type { ListCache } from './list-cache.ts';
import { type Listing, listingOf, type MarketIndex } from './market-index.ts';
import { createScanAllowance } from './scan-allowance.ts';
import { nearMarkets } from './suggestions.ts';
import type { Market } from './types.ts';
import { within } from './within.ts';

/** A typo must not hold up the rest of its operation for as long as a large list takes. */
const RENEWAL_WAIT_MS = 2 * SECOND_MS;
/** For each list. An operation's later unknown names get their error without suggestions. */
const MAX_ROWS_COMPARED = 20_000;

/** The markets that one source lists. */
export interface ListedMarkets extends ListCache {
  readonly source: SourceName;
  resolve(name: string, call: Call): Promise<Market>;
}

export function createListedMarkets(
  clock: Clock,
  provider: Provider<MarketListSource>,
  list: ListCache,
): ListedMarkets {
  const { source, label, capability } = provider;
  const maySuggest = createScanAllowance(MAX_ROWS_COMPARED);

  function findIn(index: MarketIndex, name: string): Market | undefined {
    const matches = index.find(name);
    if (matches.length < 2) return matches[0]?.market();
    throw badInput(`${quoted(listedSymbol(source, name))} could be ${symbolsOf(matches)}. Spell out the one you mean.`);
  }

  function unknown({ listings }: MarketIndex, name: string, isLoading: boolean, call: Call): GatewayError {
    const near = maySuggest(call, listings.length) ? nearMarkets(listings, name) : [];
    const remedy = near.length > 0 ? `Did you mean ${symbolsOf(near)}?` : '`markets(search:)` finds those that it has.';
    const hope = isLoading ? ' If it was listed just now, try again shortly.' : '';
    return new GatewayError('UNKNOWN_MARKET', `${label} has no market ${quoted(name)}. ${remedy}${hope}`, { source });
  }

  async function resolve(name: string, call: Call): Promise<Market> {
    const listed = findIn((await list.current(call)).value, name);
    if (listed) return listed;
    const unlisted = await capability.find?.(name, call);
    if (unlisted) return listingOf(provider, unlisted).market();

    const renewal = list.renewFor(name, call)?.then(() => false);
    const isLoading = renewal ? await within(clock, RENEWAL_WAIT_MS, renewal, true) : false;
    const { value: index } = await list.current(call);
    const market = findIn(index, name);
    if (!market) throw unknown(index, name, isLoading, call);
    return market;
  }

  return { ...list, source, resolve };
}

function symbolsOf(listings: readonly Listing[]): string {
  return listings.map(({ symbol }) => quoted(symbol, 160)).join(' or ');
}
