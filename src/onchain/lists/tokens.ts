import { refKey } from '../../domain/address.ts';
import { compare } from '../../domain/decimal.ts';
import type { TokenFacts } from '../../domain/onchain.ts';
import type { Page, PageRequest } from '../../domain/page.ts';
import type { SourceName } from '../../domain/source-name.ts';
import type { TokenQuery } from '../../sources/capabilities/onchain.ts';
import { TOKEN_FIELD_ORDER } from '../../sources/onchain-order.ts';
import type { Reader } from '../reader.ts';
import { pageThrough } from './pager.ts';
import { listName, onChain, providersOf, readThrough, unserved } from './providers.ts';
import type { ListRoute } from './walk.ts';

export async function listTokens(
  reader: Reader,
  query: TokenQuery,
  request: PageRequest,
  only?: SourceName,
): Promise<Page<TokenFacts>> {
  const providers = providersOf(reader.sources, 'tokens', only);
  const { minLiquidityUsd, ...unfiltered } = query;
  const routes = providers
    .filter(({ capability }) => capability.refuses(query) === null)
    .map(
      (provider): ListRoute<TokenFacts> => ({
        ...readThrough(reader, provider, query, reader.tokens.note),
        keyOf: refKey,
      }),
    );

  // After those that filter by liquidity themselves come those whose rows can be filtered here.
  for (const provider of providers) {
    const { source, capability } = provider;
    if (!minLiquidityUsd || !TOKEN_FIELD_ORDER.liquidityUsd.includes(source)) continue;
    if (capability.refuses(query) === null || capability.refuses(unfiltered) !== null) continue;
    routes.push({
      ...readThrough(reader, provider, unfiltered, reader.tokens.note),
      keyOf: refKey,
      keep: ({ liquidityUsd }) => liquidityUsd && compare(liquidityUsd, minLiquidityUsd) >= 0,
    });
  }
  if (routes.length === 0) {
    throw unserved(reader.sources, 'tokens', onChain('these tokens', query.chain), { query, providers }, only);
  }
  return pageThrough<TokenFacts, ListRoute<TokenFacts>>({ name: listName('tokens', query), routes }, request);
}
