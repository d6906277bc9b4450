import type { Chain } from '../../domain/chains.ts';
import { compare } from '../../domain/decimal.ts';
import type { PoolFacts, StatsWindow } from '../../domain/onchain.ts';
import { protocolSpellings } from '../../domain/protocols.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { OnchainCapabilities, PoolQuery, TokenChoice } from '../shared/capabilities/onchain.ts';
import type { CatalogCapabilities } from '../shared/capabilities/token-groups.ts';
import { type Api, usdFloor } from './api.ts';
import { chainId, isCovered, refuseChains } from './chains.ts';
import { SOURCE } from './errors.ts';
import { MARKET_LIFETIME_MS } from './lookups.ts';
import { Pool } from './pool-shape.ts';

const TIMEFRAMES: Readonly<Record<StatsWindow, string>> = { DAY_1: '24h', DAY_7: '7d', DAY_30: '30d', DAY_90: '90d' };

/** A body over 100 kB gets a 500. */
const MAX_TOKENS = 1000;

type ProtocolReader = CatalogCapabilities['protocols'];

interface WireSide {
  readonly tokens: readonly { chainId: number; address: string }[];
  readonly baskets: readonly { basketId: string; chainIds?: number[] }[];
}

function sidesOf({ sideA, sideB }: PoolQuery): TokenChoice[] {
  return [sideA, sideB].flatMap((side) => (side && side.tokens.length + side.baskets.length > 0 ? [side] : []));
}

/** The search has no chain filter, so the chain goes into each side. One foreign chain would fail the whole request. */
function wireSide({ tokens, baskets }: TokenChoice, only: Chain | undefined): WireSide {
  return {
    tokens: tokens
      .filter(({ chain }) => isCovered(chain) && (!only || chain.slug === only.slug))
      .map(({ chain, address }) => ({ chainId: chainId(chain), address })),
    baskets: baskets.map((basketId) => ({ basketId, chainIds: only && [chainId(only)] })),
  };
}

/** An allow list switches the vendor's block list off, so what is blocked is taken out of it. */
function allowed<T>(wanted: readonly T[] | undefined, blocked: readonly T[] | undefined): T[] | undefined {
  return wanted?.filter((item) => !blocked?.includes(item));
}

function refuses(query: PoolQuery): string | null {
  const { chain, order = 'TVL' } = query;
  const sides = sidesOf(query);
  if (query.search !== undefined) return 'it cannot search pools by text';
  if (sides.length === 0) return 'it lists pools only by token or basket, so name one';
  if (order !== 'TVL' && order !== 'YIELD') return 'it orders pools only by TVL or yield';
  if (chain && !isCovered(chain)) return refuseChains(chain);
  if (sides.flatMap(({ tokens }) => tokens).length > MAX_TOKENS) return `it takes at most ${MAX_TOKENS} tokens`;

  // To the vendor an empty list means "any", which is the opposite of what is left here.
  const emptied = sides.find((side) => side.baskets.length + wireSide(side, chain).tokens.length === 0);
  if (emptied) return refuseChains(...emptied.tokens.map((token) => token.chain)) ?? 'no token is on that chain';
  const lists = [allowed(query.protocols, query.excludeProtocols), allowed(query.kinds, query.excludeKinds)];
  return lists.some((list) => list?.length === 0) ? 'the filters exclude all that they allow' : null;
}

/** Undefined fields are left out of the JSON. A null would get a 500, and an unknown field a 400. */
function searchBody(query: PoolQuery, cursor: string | null, limit: number): object {
  const [a, b] = sidesOf(query).map((side) => wireSide(side, query.chain));
  const byYield = query.order === 'YIELD';
  return {
    tokensA: a?.tokens,
    basketsA: a?.baskets,
    tokensB: b?.tokens,
    basketsB: b?.baskets,
    filters: {
      minimumTotalValueLockedUsd: usdFloor(query.minTvlUsd),
      // An id that the vendor lacks matches nothing, so every spelling can go.
      protocols: allowed(query.protocols, query.excludeProtocols)?.flatMap(protocolSpellings),
      blockedProtocols: query.excludeProtocols?.flatMap(protocolSpellings),
      poolTypes: allowed(query.kinds, query.excludeKinds),
      blockedPoolTypes: query.excludeKinds,
    },
    config: {
      limit,
      cursor: cursor ?? undefined,
      orderBy: {
        field: byYield ? 'yield' : 'tvl',
        direction: query.ascending ? 'asc' : 'desc',
        timeframe: byYield ? TIMEFRAMES[query.window ?? 'DAY_1'] : undefined,
      },
      // The native coin and its wrapper are two tokens, and a pool keeps its own however it was found.
      useWrappedForNative: false,
      parseWrappedToNative: 'NEVER',
    },
  };
}

function caveats(query: PoolQuery, rows: readonly PoolFacts[]): Warning[] {
  const messages: string[] = [];
  const chains = query.chain ? [] : sidesOf(query).flatMap(({ tokens }) => tokens.map(({ chain }) => chain));
  const skipped = refuseChains(...chains);
  if (skipped) messages.push(`hydric left some of the tokens out: ${skipped}.`);

  const tvls = query.order === 'YIELD' ? [] : rows.flatMap(({ tvlUsd }) => tvlUsd ?? []);
  const wrongWay = query.ascending ? -1 : 1;
  if (tvls.some((tvl, index) => compare(tvl, tvls[index - 1] ?? tvl) === wrongWay)) {
    messages.push('hydric ranks pools by a measure of TVL that it does not show, so `tvlUsd` is not in order here.');
  }
  if (query.minTvlUsd) {
    messages.push(
      'hydric filters by a measure of TVL that it does not show, so it may leave out pools above the minimum.',
    );
  }
  return messages.map((message) => ({ code: 'INEXACT', message, source: SOURCE }));
}

export function poolSearch(api: Api, readProtocols: ProtocolReader): OnchainCapabilities['pools'] {
  const search = api.list({
    request: (body: object) => ({ method: 'POST', path: '/pools/search', body }),
    lifetimeMs: MARKET_LIFETIME_MS,
    key: 'pools',
    row: Pool,
    paged: true,
  });

  return {
    refuses,
    defaultOrder: () => 'TVL',
    protocols: async (_chain, call) => (await readProtocols(call)).value,
    async page(query, cursor, size, call) {
      const page = await search(searchBody(query, cursor, Math.min(size, api.maxPageSize)), call);
      return { ...page, warnings: [...(page.warnings ?? []), ...caveats(query, page.value.rows)] };
    },
  };
}
