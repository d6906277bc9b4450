import type { OnchainRef } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import { isProtocol, namedTokens, type PoolFacts } from '../../domain/onchain.ts';
import type { Sourced, Warning } from '../../domain/provenance.ts';
import type { Classification, Fetcher, HttpClient, Reply, UpstreamRequest } from '../../upstream/http.ts';
import type { OnchainCapabilities, PoolQuery, VendorPage } from '../shared/capabilities/onchain.ts';
import { pageNumber } from '../shared/coingecko/page-number.ts';
import { POOL_INCLUDES } from '../shared/coingecko/pool.ts';
import { type Reading, withWarnings } from '../shared/coingecko/reading.ts';
import { createRespeller } from '../shared/coingecko/spelling.ts';
import { type Dex, dexDirectory } from './dexes.ts';
import { isNotInPlan, isPastPlan, isUnknown, partlyInPlan, SOURCE, unknownIsAnswer } from './errors.ts';
import type { Access } from './plans.ts';
import { defaultOrder, poolListRequest, refusePools } from './pool-query.ts';
import { readPools } from './pool-rows.ts';

export const PAGE_SIZE = 20;
const LAST_FREE_PAGE = 10;
const NO_ROWS = { rows: [], next: null };

export function truncated(message: string): Warning {
  return { code: 'TRUNCATED', message, source: SOURCE };
}

const ONLY_NEW = truncated('GeckoTerminal lists as new only the pools of the last 48 hours.');

type PoolReply = Sourced<VendorPage<PoolFacts>>;

type PageRequest = { readonly list: UpstreamRequest; readonly page: number };
type PageFetcher = Fetcher<PageRequest, VendorPage<PoolFacts>>;

function endsPlan(reply: Reply): boolean {
  return isPastPlan(reply) || isNotInPlan(reply);
}

export function poolList(http: HttpClient, access: Access): OnchainCapabilities['pools'] {
  const respell = createRespeller();
  const readDexes = dexDirectory(http);
  const endOfPlan = (pages: number): Warning =>
    truncated(
      `GeckoTerminal hands out only the first ${pages * PAGE_SIZE} pools of a list on this plan. Narrow the list.`,
    );

  const pages = (classify: (reply: Reply) => Classification): PageFetcher =>
    withWarnings(
      http.endpoint<PageRequest, Reading<VendorPage<PoolFacts>>>({
        request: ({ list, page }) => ({ path: list.path, query: { ...list.query, include: POOL_INCLUDES, page } }),
        classify,
        decode(reply, { page }) {
          if (isUnknown(reply)) return { value: NO_ROWS };
          if (endsPlan(reply)) return { value: NO_ROWS, warnings: [endOfPlan(page - 1)] };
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

  // A refusal of a later page is the end of what the plan may read. That of the first is an error.
  const firstPage = pages((reply) => unknownIsAnswer(reply) ?? partlyInPlan(reply));
  const laterPage = pages((reply) => (endsPlan(reply) ? 'answer' : unknownIsAnswer(reply)));
  const fetchPage: PageFetcher = (request, call) => (request.page === 1 ? firstPage : laterPage)(request, call);

  async function ofToken(query: PoolQuery, token: OnchainRef, page: number, call: Call): Promise<PoolReply> {
    const read = (address: string): Promise<PoolReply> => {
      const sideA = { tokens: [{ ...token, address }], baskets: [] };
      return fetchPage({ list: poolListRequest({ ...query, sideA }, undefined), page }, call);
    };
    const answer = await respell(token, read, ({ value }) => value.rows.length === 0);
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
