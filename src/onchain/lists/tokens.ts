import { refKey } from '../../domain/address.ts';
import { compare } from '../../domain/decimal.ts';
import type { TokenFacts } from '../../domain/onchain.ts';
import type { Page, PageRequest } from '../../domain/page.ts';
import type { SourceName } from '../../domain/source-name.ts';
import type { TokenQuery } from '../../sources/capabilities/onchain.ts';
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
  const routesFor = (asked: TokenQuery, keep?: ListRoute<TokenFacts>['keep']): ListRoute<TokenFacts>[] =>
    providers
      .filter(({ capability }) => capability.refuses(asked) === null)
      .map((provider) => ({ ...readThrough(reader, provider, asked, reader.tokens.note), keyOf: refKey, keep }));

  const { minLiquidityUsd, ...unfiltered } = query;
  const routes = routesFor(query);
  if (routes.length === 0 && minLiquidityUsd) {
    routes.push(
      ...routesFor(unfiltered, ({ liquidityUsd }) => liquidityUsd && compare(liquidityUsd, minLiquidityUsd) >= 0),
    );
  }
  if (routes.length === 0) {
    throw unserved(reader.sources, 'tokens', onChain('these tokens', query.chain), { query, providers }, only);
  }
  return pageThrough<TokenFacts, ListRoute<TokenFacts>>({ name: listName('tokens', query), routes }, request);
}
