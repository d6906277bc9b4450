import { refKey } from '../../domain/address.ts';
import type { PoolFacts, TokenFacts } from '../../domain/onchain.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { HttpClient, UpstreamRequest } from '../../upstream/http.ts';
import type { OnchainCapabilities, TokenQuery, VendorPage } from '../shared/capabilities/onchain.ts';
import { pageNumber } from '../shared/coingecko/page-number.ts';
import { POOL_INCLUDES } from '../shared/coingecko/pool.ts';
import { type Reading, withWarnings } from '../shared/coingecko/reading.ts';
import { dexFinder } from './dexes.ts';
import { isPastPlan, isUnknown, limitIsAnswer, SOURCE } from './errors.ts';
import type { Access } from './plans.ts';
import { defaultOrder, poolListRequest, refusePools } from './pool-query.ts';
import { readPools } from './pool-rows.ts';

const PAGE_SIZE = 20;
const LAST_FREE_PAGE = 10;
const NO_ROWS = { rows: [], next: null };

function truncated(message: string): Warning {
  return { code: 'TRUNCATED', message, source: SOURCE };
}

export function poolList(http: HttpClient, access: Access): OnchainCapabilities['pools'] {
  const findDex = dexFinder(http);
  const endOfPlan = (pages: number): Warning =>
    truncated(
      `GeckoTerminal hands out only the first ${pages * PAGE_SIZE} pools of a list on this plan. Narrow the list.`,
    );

  const fetchPage = withWarnings(
    http.endpoint<{ list: UpstreamRequest; page: number }, Reading<VendorPage<PoolFacts>>>({
      request: ({ list, page }) => ({ path: list.path, query: { ...list.query, include: POOL_INCLUDES, page } }),
      classify: limitIsAnswer,
      decode(reply, { page }) {
        if (isUnknown(reply)) return { value: NO_ROWS };
        if (isPastPlan(reply)) return { value: NO_ROWS, warnings: [endOfPlan(page - 1)] };
        const { pools, sent, warnings } = readPools(reply.body);
        const full = sent >= PAGE_SIZE;
        const cut = full && !access.paid && page >= LAST_FREE_PAGE;
        return {
          value: { rows: pools, next: full && !cut ? String(page + 1) : null },
          warnings: cut ? [...warnings, endOfPlan(page)] : warnings,
        };
      },
      lifetimeMs: access.cachedMs / 2,
    }),
  );

  return {
    refuses: refusePools,
    defaultOrder,
    async page(query, cursor, _size, call) {
      const page = pageNumber(cursor);
      const { chain, protocols: [slug] = [] } = query;
      const dex = chain && slug ? await findDex({ chain, slug }, call) : undefined;
      if (dex?.value === null) return { ...dex, value: NO_ROWS };
      const answer = await fetchPage({ list: poolListRequest(query, dex?.value), page }, call);
      const token = query.sideA?.tokens[0];
      if (!token) return answer;
      const rows = answer.value.rows.map((pool) => seenFromBase(pool, token.address));
      return { ...answer, value: { ...answer.value, rows } };
    },
  };
}

/** Among a token's pools, the activity is told from that token's side, even where it is the quote. */
function seenFromBase(pool: PoolFacts, tokenAddress: string): PoolFacts {
  const base = pool.baseSide === 0 ? pool.token0 : pool.token1;
  return base?.address === tokenAddress ? pool : { ...pool, activity: undefined };
}

function matches(token: TokenFacts, { search, address }: TokenQuery): boolean {
  const isAt = (text: string): boolean => token.address === (token.chain.evmChainId ? text.toLowerCase() : text);
  if (address !== undefined && !isAt(address)) return false;
  if (search === undefined || isAt(search)) return true;
  return [token.symbol, token.name].some((text) => text?.toLowerCase().includes(search.toLowerCase()));
}

/** The vendor searches only pools, so these are the matching tokens of the best pools. */
export function tokenSearch(pools: OnchainCapabilities['pools']): OnchainCapabilities['tokens'] {
  return {
    refuses({ chain, search, address, curated, minLiquidityUsd }) {
      if (curated) return 'it has no curated token list';
      if (minLiquidityUsd) return 'it cannot filter tokens by liquidity';
      const text = address ?? search;
      return text === undefined ? 'it finds tokens only by a search' : pools.refuses({ chain, search: text });
    },
    async page(query, _cursor, size, call) {
      const poolQuery = { chain: query.chain, search: query.address ?? query.search };
      const { value, provenance, warnings = [] } = await pools.page(poolQuery, null, size, call);
      const tokens = value.rows.flatMap(({ token0, token1 }) => [token0 ?? [], token1 ?? []].flat());
      const distinct = new Map(tokens.filter((token) => matches(token, query)).map((token) => [refKey(token), token]));
      const cut = truncated(`Only the tokens of GeckoTerminal's ${PAGE_SIZE} best-matching pools are listed.`);
      return {
        value: { rows: [...distinct.values()], next: null },
        provenance,
        warnings: value.next === null ? warnings : [...warnings, cut],
      };
    },
  };
}
