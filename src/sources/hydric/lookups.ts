import { z } from 'zod';
import { type OnchainRef, refKey } from '../../domain/address.ts';
import { type Decimal, ZERO } from '../../domain/decimal.ts';
import type { PoolFacts, TokenFacts } from '../../domain/onchain.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import { type Fetcher, route } from '../../upstream/http.ts';
import type { Lookup } from '../shared/capabilities/onchain.ts';
import { badResponse, orUnknown, unsignedDecimal } from '../shared/wire.ts';
import type { Api } from './api.ts';
import { chainId, isCovered } from './chains.ts';
import { SOURCE } from './errors.ts';
import { Pool } from './pool-shape.ts';
import { Token } from './shapes.ts';

/** About a block of Ethereum. */
export const MARKET_LIFETIME_MS = 10 * SECOND_MS;

/** No route takes more than one address. */
function oneByOne<Facts extends OnchainRef>(
  fields: Lookup<Facts>['fields'],
  read: Fetcher<OnchainRef, Facts | null>,
): Lookup<Facts> {
  return {
    fields,
    batchSize: 1,
    serves: ({ chain }) => isCovered(chain),
    async load([known], call) {
      if (!known) throw new RangeError('A lookup needs an address.');
      const { value, provenance } = await read({ chain: known.chain, address: known.address }, call);
      if (value && refKey(value) !== refKey(known)) throw badResponse(SOURCE, 'address: not the one asked for');
      return { value: value ? [value] : [], provenance };
    },
  };
}

export function poolLookup(api: Api): Lookup<PoolFacts> {
  return oneByOne<PoolFacts>(
    [
      ...(['protocol', 'kind', 'details', 'token0', 'token1', 'createdAtMs'] as const),
      ...(['feeRate', 'dynamicFee', 'hook', 'tickSpacing', 'tick', 'sqrtPriceX96', 'price'] as const),
      ...(['tvlUsd', 'balance0', 'balance1', 'statsDay1', 'statsDay7', 'statsDay30', 'statsDay90'] as const),
    ],
    api.entity({
      request: ({ chain, address }) => ({ path: route`/pools/${chainId(chain)}/${address}` }),
      lifetimeMs: MARKET_LIFETIME_MS,
      key: 'pool',
      value: Pool,
      missing: 'LIQUIDITY_POOL_NOT_FOUND',
    }),
  );
}

export function tokenLookup(api: Api): Lookup<TokenFacts> {
  return oneByOne<TokenFacts>(
    ['symbol', 'name', 'decimals', 'logoUrl', 'liquidityUsd'],
    api.entity({
      request: ({ chain, address }) => ({ path: route`/tokens/${chainId(chain)}/${address}` }),
      lifetimeMs: MINUTE_MS,
      key: 'token',
      value: Token,
      missing: 'TOKEN_NOT_FOUND',
    }),
  );
}

/** The field has to be there. A 0, like a null or a `"NaN"`, is how the vendor says that it has no price. */
const Price = z
  .union([z.number(), z.string(), z.null()])
  .transform((price) => ({ priceUsd: orUnknown(unsignedDecimal.refine((usd) => usd !== ZERO)).parse(price) }));

/** It also prices the native coin on chains where the token route does not know it. */
export function priceLookup(api: Api): Lookup<TokenFacts> {
  const readPrice = api.entity<OnchainRef, { priceUsd?: Decimal }>({
    request: ({ chain, address }) => ({ path: route`/tokens/prices/${chainId(chain)}/${address}/usd` }),
    lifetimeMs: MARKET_LIFETIME_MS,
    key: 'price',
    value: Price,
    missing: 'TOKEN_NOT_FOUND',
  });
  return oneByOne<TokenFacts>(['priceUsd'], async (token, call) => {
    const { value, provenance } = await readPrice(token, call);
    return { value: value && { ...token, ...value }, provenance };
  });
}
