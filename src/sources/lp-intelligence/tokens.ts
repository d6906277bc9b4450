import { ZERO_ADDRESS } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import type { TokenFacts } from '../../domain/onchain.ts';
import type { Sourced, Warning } from '../../domain/provenance.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import type { OnchainCapabilities, TokenQuery } from '../shared/capabilities/onchain.ts';
import { evmAddress } from '../shared/evm-wire.ts';
import { likeSearch } from '../shared/like-search.ts';
import { decodeRows } from '../shared/wire.ts';
import { type Api, type PageArgs, refuseChain } from './api.ts';
import { SOURCE } from './errors.ts';
import type { PoolRegistry } from './pools.ts';
import { Token } from './shapes.ts';

/** The route has no cursor, so the gateway takes all that it can get and pages through that. */
const MAX_TOKENS = 1000;

const CUT_SHORT: Warning = {
  code: 'TRUNCATED',
  message: `LP Intelligence gives only its first ${MAX_TOKENS} tokens by symbol. Narrow the search to reach the rest.`,
  source: SOURCE,
};

function refuses({ chain, curated, minLiquidityUsd, address, search }: TokenQuery): string | null {
  if (curated) return 'it has no curated token list';
  if (minLiquidityUsd !== undefined) return 'it does not know liquidity';
  if (address !== undefined && search !== undefined) return 'it cannot search within an address';
  return refuseChain(chain);
}

export function createTokens(api: Api, pools: PoolRegistry): Pick<OnchainCapabilities, 'tokens' | 'tokenLookups'> {
  const read = api.list({
    request: ({ q }: PageArgs & { q: string | undefined }) => ({ path: `${api.layout.prefix}/tokens`, query: { q } }),
    read(items, { limit }) {
      const { rows, warnings } = decodeRows(SOURCE, Token, items);
      return { rows, warnings: items.length < limit ? warnings : [...warnings, CUT_SHORT] };
    },
    lifetimeMs: 5 * MINUTE_MS,
  });

  async function find(address: string, call: Call): Promise<Sourced<TokenFacts[]>> {
    // The indexer has no token row for ETH, but describes it inside its pools.
    if (address === ZERO_ADDRESS) {
      const { value, provenance } = await pools.page({ token: address, limit: 1, cursor: null }, call);
      return { value: value.rows.flatMap(({ token0 }) => (token0?.address === address ? [token0] : [])), provenance };
    }
    // `q` matches names as well, and anyone can name a token after another's address.
    const { value, provenance } = await read({ q: address, limit: MAX_TOKENS, cursor: null }, call);
    return { value: value.rows.filter((token) => token.address === address), provenance };
  }

  return {
    tokenLookups: [
      {
        fields: ['symbol', 'name', 'decimals'],
        batchSize: 1,
        serves: ({ chain }) => refuseChain(chain) === null,
        load: async ([token], call) => (token ? find(token.address, call) : api.evident([])),
      },
    ],
    tokens: {
      refuses,
      async page({ address, search }, _cursor, _size, call) {
        const exact = evmAddress.safeParse(address ?? search?.trim()).data ?? address;
        if (exact !== undefined) {
          const { value, provenance } = await find(exact, call);
          return { value: { rows: value, next: null }, provenance };
        }
        const { pattern, matches } = likeSearch(search);
        const page = await read({ q: pattern, limit: MAX_TOKENS, cursor: null }, call);
        return { ...page, value: { rows: page.value.rows.filter(matches), next: null } };
      },
    },
  };
}
