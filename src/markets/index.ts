import type { CandleHistory, Market, MarketCatalog } from '../candles/types.ts';
import type { Runtime } from '../config/runtime.ts';
import type { Call } from '../domain/call.ts';
import { GatewayError } from '../domain/errors.ts';
import { parseMarketSymbol } from '../domain/market-symbol.ts';
import type { Onchain } from '../onchain/index.ts';
import type { OnchainMarkets } from '../sources/shared/capabilities/candles.ts';
import type { SourceSet } from '../sources/source.ts';
import type { Store } from '../store/store.ts';
import { createListedMarkets } from './listed-markets.ts';
import { createOnchainCatalog } from './onchain-markets.ts';
import { createSearch } from './search.ts';

export function createMarketCatalog(runtime: Runtime, sources: SourceSet, graph: OnchainMarkets): MarketCatalog {
  const lists = sources.offering('markets').map(createListedMarkets);
  const onchain = createOnchainCatalog(runtime.clock, sources, graph);

  async function resolve(text: string, call: Call): Promise<Market> {
    const symbol = parseMarketSymbol(text);
    if (symbol.kind !== 'listed') return onchain.resolve(symbol, call);

    const { source, name } = symbol;
    const list = lists.find((candidate) => candidate.source === source);
    if (list) return list.resolve(name, call);
    const prefix = `\`${source.toLowerCase()}:\``;
    if (!sources.get(source)) throw sources.notConfigured(`${prefix} markets`, [source]);
    const message = `No market starts with ${prefix}. On-chain ones start with \`pool:\`, \`token:\` or \`swaps:\`.`;
    throw new GatewayError('UNKNOWN_MARKET', message, { source });
  }

  return { resolve, search: createSearch({ sources, lists, graph, onchain, resolve }) };
}

export type Markets = MarketCatalog & { close(): void };

export interface MarketParts {
  readonly runtime: Runtime;
  readonly store: Store;
  readonly sources: SourceSet;
  readonly onchain: Onchain;
  readonly history: CandleHistory;
}

export function createMarkets({ runtime, sources, onchain }: MarketParts): Markets {
  return { ...createMarketCatalog(runtime, sources, onchain.markets), close: () => {} };
}
