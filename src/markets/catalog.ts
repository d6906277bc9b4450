import type { Runtime } from '../config/runtime.ts';
import type { Call } from '../domain/call.ts';
import { GatewayError } from '../domain/errors.ts';
import { parseMarketSymbol } from '../domain/market-symbol.ts';
import type { SourceName } from '../domain/source-name.ts';
import type { OnchainMarkets } from '../onchain/markets.ts';
import type { SourceSet } from '../sources/source.ts';
import type { Store } from '../store/store.ts';
import { createListCache } from './list-cache.ts';
import { createListedMarkets } from './listed-markets.ts';
import { createOnchainCatalog } from './onchain-markets.ts';
import { createSearch } from './search.ts';
import type { Market, MarketCatalog } from './types.ts';

export function createMarketCatalog(
  runtime: Runtime,
  store: Pick<Store, 'cache'>,
  sources: SourceSet,
  graph: OnchainMarkets,
): MarketCatalog {
  const life = new AbortController();
  const lists = sources
    .offering('marketList')
    .map((provider) =>
      createListedMarkets(runtime.clock, provider, createListCache(runtime, store, provider, life.signal)),
    );
  const onchain = createOnchainCatalog(runtime.clock, sources, graph);

  function resolveListed(source: SourceName, name: string, call: Call): Promise<Market> {
    const list = lists.find((candidate) => candidate.source === source);
    if (list) return list.resolve(name, call);
    const prefix = `\`${source.toLowerCase()}:\``;
    if (!sources.get(source)) throw sources.notConfigured(`${prefix} markets`, [source]);
    const message = `No market starts with ${prefix}. On-chain ones start with \`pool:\`, \`token:\` or \`swaps:\`.`;
    throw new GatewayError('UNKNOWN_MARKET', message, { source });
  }

  async function resolve(text: string, call: Call): Promise<Market> {
    const symbol = parseMarketSymbol(text);
    return symbol.kind === 'listed' ? resolveListed(symbol.source, symbol.name, call) : onchain.resolve(symbol, call);
  }

  return {
    resolve,
    async summarize(text, call) {
      const symbol = parseMarketSymbol(text);
      return symbol.kind === 'listed' ? resolveListed(symbol.source, symbol.name, call) : onchain.summarize(symbol);
    },
    search: createSearch({ sources, lists, graph, onchain, resolve }),
    close: () => life.abort(),
  };
}
