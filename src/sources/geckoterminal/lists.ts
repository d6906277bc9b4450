import { normalizeAddress, type OnchainRef, otherSpelling, refKey } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import { isProtocol, namedTokens, type PoolFacts, type TokenFacts } from '../../domain/onchain.ts';
import type { Sourced, Warning } from '../../domain/provenance.ts';
import type { HttpClient, UpstreamRequest } from '../../upstream/http.ts';
import type { OnchainCapabilities, PoolQuery, TokenQuery, VendorPage } from '../shared/capabilities/onchain.ts';
import { pageNumber } from '../shared/coingecko/page-number.ts';
import { POOL_INCLUDES } from '../shared/coingecko/pool.ts';
import { type Reading, withWarnings } from '../shared/coingecko/reading.ts';
import { type Dex, dexDirectory } from './dexes.ts';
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

const ONLY_NEW = truncated('GeckoTerminal lists as new only the pools of the last 48 hours.');

type PoolReply = Sourced<VendorPage<PoolFacts>>;

export function poolList(http: HttpClient, access: Access): OnchainCapabilities['pools'] {
  const readDexes = dexDirectory(http);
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

  async function ofToken(query: PoolQuery, token: OnchainRef, page: number, call: Call): Promise<PoolReply> {
    const read = (address: string): Promise<PoolReply> => {
      const sideA = { tokens: [{ ...token, address }], baskets: [] };
      return fetchPage({ list: poolListRequest({ ...query, sideA }, undefined), page }, call);
    };
    const first = await read(token.address);
    const other = first.value.rows.length === 0 ? otherSpelling(token) : undefined;
    const answer = other ? await read(other) : first;
    return { ...answer, value: { ...answer.value, rows: answer.value.rows.map((pool) => seenThrough(pool, token)) } };
  }

  async function ofProtocol(query: PoolQuery, slug: string, page: number, call: Call): Promise<PoolReply> {
    const { chain } = query;
    if (!chain) throw new RangeError("A protocol's list needs a chain.");
    const wanted = ({ protocol }: Dex): boolean => isProtocol(protocol, slug);
    const dexes = await readDexes({ chain, wanted }, call);
    const [dex, ...others] = dexes.value.filter(wanted);
    if (!dex) return { ...dexes, value: NO_ROWS };
    const answer = await fetchPage({ list: poolListRequest(query, dex.id), page }, call);
    if (others.length === 0) return answer;
    const message = `GeckoTerminal has ${others.length + 1} exchanges of ${slug} on ${chain.name}, and these pools are of the first.`;
    return { ...answer, warnings: [...(answer.warnings ?? []), { code: 'INEXACT', message, source: SOURCE }] };
  }

  return {
    refuses: refusePools,
    defaultOrder,
    protocols: async (chain, call) => chain && (await readDexes({ chain }, call)).value.map(({ protocol }) => protocol),
    async page(query, cursor, _size, call) {
      const page = pageNumber(cursor);
      const [token, slug] = [query.sideA?.tokens[0], query.protocols?.[0]];
      if (token) return ofToken(query, token, page, call);
      if (slug) return ofProtocol(query, slug, page, call);
      const answer = await fetchPage({ list: poolListRequest(query, undefined), page }, call);
      const endsNewPools = query.order === 'NEWEST' && answer.value.next === null;
      return endsNewPools ? { ...answer, warnings: [...(answer.warnings ?? []), ONLY_NEW] } : answer;
    },
  };
}

/**
 * Among a token's pools, the activity is told from that token's side, even where it is not the base. And a pool that
 * does not name the token holds it as one of its unnamed ones.
 */
function seenThrough(pool: PoolFacts, token: OnchainRef): PoolFacts {
  const base = pool.baseSide === 0 ? pool.token0 : pool.token1;
  if (base?.address === token.address) return pool;
  const seen = { ...pool, activity: undefined };
  if (!base || namedTokens(pool).some(({ address }) => address === token.address)) return seen;
  const { extraTokens = [] } = pool;
  const unnamed = extraTokens.indexOf(null);
  return { ...seen, extraTokens: [token, ...extraTokens.filter((_, index) => index !== unnamed)] };
}

function matches(token: TokenFacts, { search, address }: TokenQuery): boolean {
  const isAt = (text: string): boolean => token.address === normalizeAddress(token.chain, text, 'token');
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
      const tokens = value.rows.flatMap(namedTokens);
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
