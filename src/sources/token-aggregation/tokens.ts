import { z } from 'zod';
import type { OnchainRef } from '../../domain/address.ts';
import type { Chain } from '../../domain/chains.ts';
import type { Clock } from '../../domain/clock.ts';
import { badInput } from '../../domain/errors.ts';
import type { TokenFacts } from '../../domain/onchain.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { Fetcher } from '../../upstream/http.ts';
import type { TokenMarkets } from '../shared/capabilities/networks.ts';
import type { Lookup, OnchainCapabilities } from '../shared/capabilities/onchain.ts';
import { decode, decodeRows } from '../shared/wire.ts';
import { type Api, isIndexed, SOURCE } from './api.ts';
import { Token, toTokenFacts } from './shapes.ts';

/** The vendor's default. Its maximum is not public, and a page cut to an unknown maximum would pass for the last. */
const PAGE_SIZE = 50;

const rows = z.array(z.unknown());

interface Rows {
  readonly rows: readonly Token[];
  readonly warnings: readonly Warning[];
  /** Unreadable ones included. */
  readonly sent: number;
}

function readRows(items: readonly unknown[]): Rows {
  return { ...decodeRows(SOURCE, Token, items), sent: items.length };
}

export function firstOf<T>(known: readonly T[]): T {
  const [first] = known;
  if (first === undefined) throw new RangeError('A lookup needs at least one entity.');
  return first;
}

export function tokenLookups(
  readToken: Fetcher<OnchainRef, Token | null>,
  tokenList: TokenMarkets['tokenList'],
  clock: Clock,
): Lookup<TokenFacts>[] {
  const serves = ({ chain }: OnchainRef): boolean => isIndexed(chain);
  return [
    {
      fields: ['symbol', 'name', 'decimals', 'logoUrl'],
      batchSize: 10_000,
      serves,
      async load(known, call) {
        const { value, provenance } = await tokenList(firstOf(known).chain, call);
        const wanted = new Set(known.map(({ address }) => address));
        return { value: value.map(({ token }) => token).filter(({ address }) => wanted.has(address)), provenance };
      },
    },
    {
      fields: ['symbol', 'name', 'decimals', 'priceUsd', 'liquidityUsd'],
      batchSize: 1,
      serves,
      async load(known, call) {
        const token = firstOf(known);
        const answer = await readToken(token, call);
        return { ...answer, value: answer.value ? [toTokenFacts(token.chain, answer.value, clock.now())] : [] };
      },
    },
  ];
}

export function tokenListing(
  api: Api,
  tokenList: TokenMarkets['tokenList'],
  clock: Clock,
): OnchainCapabilities['tokens'] {
  const readPage = api.get<{ chain: Chain; offset: number }, Rows>({
    request: ({ chain, offset }) => ({
      path: '/tokens',
      query: { chainId: chain.evmChainId ?? undefined, limit: PAGE_SIZE, offset },
    }),
    read: (body) => readRows(decode(SOURCE, z.object({ tokens: rows }), body).tokens),
  });

  const search = api.get<{ chain: Chain; text: string }, Rows>({
    request: ({ chain, text }) => ({ path: '/search', query: { chainId: chain.evmChainId ?? undefined, q: text } }),
    read: (body) => readRows(decode(SOURCE, z.object({ results: rows }), body).results),
  });

  return {
    refuses({ chain, address, minLiquidityUsd, curated, search }) {
      if (!chain || !isIndexed(chain)) return 'it lists tokens only for a `chain` of 138 or 651940';
      if (address !== undefined) return 'it cannot list by address';
      if (minLiquidityUsd !== undefined) return 'it has no filter by liquidity';
      return curated && search !== undefined ? 'it cannot search its curated list' : null;
    },

    async page({ chain, curated, search: text }, cursor, _size, call) {
      if (!chain) throw badInput('Token Aggregation needs a `chain`.');
      if (curated) {
        const answer = await tokenList(chain, call);
        return { ...answer, value: { rows: answer.value.map(({ token }) => token), next: null } };
      }
      if (cursor !== null && !/^\d{1,9}$/.test(cursor))
        throw badInput('This cursor is damaged. Start again without it.');
      const offset = Number(cursor);
      const { value, provenance } = await (text === undefined
        ? readPage({ chain, offset }, call)
        : search({ chain, text }, call));
      const next = text === undefined && value.sent >= PAGE_SIZE ? String(offset + value.sent) : null;
      const tokens = value.rows.map((row) => toTokenFacts(chain, row, clock.now()));
      return { value: { rows: tokens, next }, provenance, warnings: value.warnings };
    },
  };
}
