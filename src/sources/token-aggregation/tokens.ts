import { z } from 'zod';
import type { OnchainRef } from '../../domain/address.ts';
import type { Chain } from '../../domain/chains.ts';
import { badInput } from '../../domain/errors.ts';
import type { TokenFacts } from '../../domain/onchain.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { VendorClock } from '../../domain/vendor-clock.ts';
import type { TokenMarkets } from '../shared/capabilities/networks.ts';
import type { Lookup, OnchainCapabilities } from '../shared/capabilities/onchain.ts';
import { decode, decodeRows, integerBetween, orUnknown } from '../shared/wire.ts';
import { type Api, isIndexed, SOURCE } from './api.ts';
import type { Rows } from './rows.ts';
import { Token, toTokenFacts } from './shapes.ts';

/** The vendor's default. Its maximum is not public, and a page cut to an unknown maximum would pass for the last. */
const PAGE_SIZE = 50;

/** The search has no paging and no documented cap, so an answer of just one of these lengths has probably met one. */
const LIKELY_SEARCH_CAPS = [20, 25, 50, 100];

const rows = z.array(z.unknown());
const Listed = z.object({ tokens: rows, pagination: orUnknown(z.object({ limit: integerBetween(1, PAGE_SIZE) })) });

interface TokenPage {
  readonly rows: readonly Token[];
  readonly warnings: readonly Warning[];
  readonly next: string | null;
}

function readListed(body: unknown, { offset }: { offset: number }): TokenPage {
  const { tokens, pagination } = decode(SOURCE, Listed, body);
  const isFull = tokens.length >= (pagination?.limit ?? PAGE_SIZE);
  return { ...decodeRows(SOURCE, Token, tokens), next: isFull ? String(offset + tokens.length) : null };
}

function readFound(body: unknown): TokenPage {
  const { results } = decode(SOURCE, z.object({ results: rows }), body);
  const page = { ...decodeRows(SOURCE, Token, results), next: null };
  if (!LIKELY_SEARCH_CAPS.includes(results.length)) return page;
  const message = `Token Aggregation gave ${results.length} matches and may have more. Search for a longer text.`;
  return { ...page, warnings: [...page.warnings, { code: 'TRUNCATED', message, source: SOURCE }] };
}

export function firstOf<T>(known: readonly T[]): T {
  const [first] = known;
  if (first === undefined) throw new RangeError('A lookup needs at least one entity.');
  return first;
}

export function tokenLookups(
  tokens: Rows<Token>,
  tokenList: TokenMarkets['tokenList'],
  clock: VendorClock,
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
        const answer = await tokens.fetch(token, call);
        return { ...answer, value: answer.value ? [toTokenFacts(token.chain, answer.value, clock, call)] : [] };
      },
    },
  ];
}

export function tokenListing(
  api: Api,
  tokens: Rows<Token>,
  tokenList: TokenMarkets['tokenList'],
  clock: VendorClock,
): OnchainCapabilities['tokens'] {
  const readPage = api.get<{ chain: Chain; offset: number }, TokenPage>({
    request: ({ chain, offset }) => ({
      path: '/tokens',
      query: { chainId: chain.evmChainId ?? undefined, limit: PAGE_SIZE, offset, includeDodoPool: true },
    }),
    read: readListed,
  });

  const search = api.get<{ chain: Chain; text: string }, TokenPage>({
    request: ({ chain, text }) => ({ path: '/search', query: { chainId: chain.evmChainId ?? undefined, q: text } }),
    read: readFound,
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
      const listed = value.rows.map((row) => {
        const facts = toTokenFacts(chain, row, clock, call);
        // A search's rows may come without figures that the token's own route has.
        if (text === undefined || row.market) tokens.keep(facts, { value: row, provenance });
        return facts;
      });
      return { value: { rows: listed, next: value.next }, provenance, warnings: value.warnings };
    },
  };
}
