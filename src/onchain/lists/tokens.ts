import { refKey } from '../../domain/address.ts';
import { compare, type Decimal } from '../../domain/decimal.ts';
import { badInput } from '../../domain/errors.ts';
import { namedTokens, type TokenFacts } from '../../domain/onchain.ts';
import type { Page, PageRequest } from '../../domain/page.ts';
import { distinctWarnings, type Warning } from '../../domain/provenance.ts';
import type { SourceName } from '../../domain/source-name.ts';
import {
  CURATED_TOKEN_SOURCES,
  type SourceOrder,
  TOKEN_FIELD_ORDER,
  TOKEN_TRADING_FILTER_SOURCES,
} from '../../sources/onchain-order.ts';
import type { TokenQuery } from '../../sources/shared/capabilities/onchain.ts';
import type { Capabilities, Provider } from '../../sources/source.ts';
import { poolRouteOf } from '../pools/routes.ts';
import type { Reader } from '../reader.ts';
import { pageThrough } from './pager.ts';
import { listName, notingCuts, onChain, providersOf, readThrough, unavailable, unserved } from './providers.ts';
import type { ListRoute } from './walk.ts';

type TokenRoute = ListRoute<TokenFacts>;
type Approach = (
  reader: Reader,
  provider: Provider<Capabilities['tokens']>,
  query: TokenQuery,
) => TokenRoute | undefined;

const asAsked: Approach = (reader, provider, query) =>
  provider.capability.refuses(query) === null
    ? { ...readThrough(reader, provider, query, reader.tokens.note), keyOf: refKey }
    : undefined;

const filteredHere: Approach = (reader, provider, { minLiquidityUsd, ...rest }) => {
  if (!minLiquidityUsd || !TOKEN_FIELD_ORDER.liquidityUsd.includes(provider.source)) return undefined;
  const route = asAsked(reader, provider, rest);
  if (!route) return undefined;
  const verdicts = new Map<TokenFacts, boolean>();
  async function judge(token: TokenFacts, floor: Decimal): Promise<void> {
    const liquidityUsd = await reader.tokens.read(token, 'liquidityUsd');
    if (liquidityUsd) verdicts.set(token, compare(liquidityUsd, floor) >= 0);
  }
  return {
    ...route,
    keep: (token) => verdicts.get(token),
    // Rows of a search or a curated list come without liquidity, so it is looked up.
    async page(cursor, size) {
      const reply = await route.page(cursor, size);
      await Promise.all(reply.value.rows.map((token) => judge(token, minLiquidityUsd)));
      return reply;
    },
  };
};

/** For a source without a plain token list. One page only: a token comes up again on later pages of pools. */
const fromTopPools: Approach = (reader, { source, label }, { chain, ...filters }) => {
  if (Object.values(filters).some((filter) => filter !== undefined)) return undefined;
  const provider = providersOf(reader.sources, 'pools').find((candidate) => candidate.source === source);
  const pools = provider && poolRouteOf(reader, provider, { chain });
  if (!pools) return undefined;
  const message = `${label} has no list of tokens, so these are the tokens of its top pools. Search for others.`;
  const warning: Warning = { code: 'TRUNCATED', message, source };
  return {
    source,
    label,
    keyOf: refKey,
    async page(_, size) {
      const { value, provenance, warnings = [] } = await pools.page(null, size);
      const tokens = value.rows.flatMap(namedTokens);
      const rows = [...new Map(tokens.map((token) => [refKey(token), token])).values()];
      return { value: { rows, next: null }, provenance, warnings: [...warnings, warning] };
    },
  };
};

/** An argument that only some sources can take. */
function specialNeed({ curated, trading }: TokenQuery): { what: string; sources: SourceOrder } | undefined {
  if (trading) return { what: 'tokens by their swaps or in ascending order', sources: TOKEN_TRADING_FILTER_SOURCES };
  return curated ? { what: 'a curated token list', sources: CURATED_TOKEN_SOURCES } : undefined;
}

export async function listTokens(
  reader: Reader,
  query: TokenQuery,
  request: PageRequest,
  only?: SourceName,
): Promise<Page<TokenFacts>> {
  const need = specialNeed(query);
  const providers = providersOf(reader.sources, 'tokens', only).filter(
    ({ source }) => need?.sources.includes(source) ?? true,
  );
  if (need && only && !need.sources.includes(only))
    throw badInput(`${only} cannot give ${need.what}. Leave out \`source\`.`);
  const refusal = need && unavailable(reader.sources, onChain(need.what, query.chain), need.sources, query.chain);
  if (refusal) throw refusal;

  const routes: TokenRoute[] = [];
  for (const approach of [asAsked, filteredHere, fromTopPools]) {
    const untaken = providers.filter((provider) => !routes.some(({ source }) => source === provider.source));
    routes.push(...untaken.flatMap((provider) => approach(reader, provider, query) ?? []));
  }
  if (routes.length === 0) {
    throw unserved(reader.sources, 'tokens', 'these tokens', { query, providers }, only);
  }
  const cuts: Warning[] = [];
  const list = {
    name: listName('tokens', query),
    routes: routes.map((route) => notingCuts(route, cuts)),
    passedRows: reader.passedRows,
  };
  const page = await pageThrough<TokenFacts, TokenRoute>(list, request);
  const isEmpty = page.edges.length === 0 && !page.hasNextPage;
  return isEmpty ? { ...page, warnings: distinctWarnings([...page.warnings, ...cuts]) } : page;
}
