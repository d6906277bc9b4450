import { normalizeAddress, refKey } from '../../domain/address.ts';
import { namedTokens, type TokenFacts } from '../../domain/onchain.ts';
import type { OnchainCapabilities, TokenQuery } from '../shared/capabilities/onchain.ts';
import { PAGE_SIZE, truncated } from './lists.ts';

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
