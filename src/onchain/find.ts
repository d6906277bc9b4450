import type { OnchainRef } from '../domain/address.ts';
import { GatewayError } from '../domain/errors.ts';
import { andThen, type Eventually, orElse } from '../domain/eventually.ts';
import type { PoolFacts, TokenFacts } from '../domain/onchain.ts';
import { POOL_FIELD_ORDER, type SourceOrder, TOKEN_FIELD_ORDER } from '../sources/onchain-order.ts';
import type { Question } from './entities/routes.ts';
import { notCovered, onChain } from './lists/providers.ts';
import type { Reader } from './reader.ts';
import { listSwaps } from './swaps/swap-lists.ts';

function notConfigured({ sources }: Reader, what: string, { chain }: OnchainRef, order: SourceOrder): Error {
  const off = sources.covering(order, chain).filter((name) => !sources.get(name));
  if (off.length > 0) return sources.notConfigured(onChain(what, chain), off);
  return notCovered(onChain(what, chain));
}

/** Null when no source knows it. `wanted` is what will be read of it, so that one request can serve both ends. */
export function findToken(
  reader: Reader,
  token: OnchainRef,
  wanted: readonly Question<TokenFacts>[] = [],
): Eventually<TokenFacts | null> {
  if (!reader.tokens.isServed(token)) throw notConfigured(reader, 'tokens', token, TOKEN_FIELD_ORDER.existence);
  return andThen(reader.tokens.exists(token, wanted), (exists) => (exists ? token : null));
}

/** Like `findToken`. */
export function findPool(
  reader: Reader,
  pool: OnchainRef,
  wanted: readonly Question<PoolFacts>[] = [],
): Eventually<PoolFacts | null> {
  if (!reader.pools.isServed(pool)) throw notConfigured(reader, 'this kind of pool', pool, POOL_FIELD_ORDER.existence);
  return orElse(
    () => andThen(reader.pools.exists(pool, wanted), (exists) => (exists ? pool : null)),
    async (error) => {
      // A pool that lies too deep for a scan is still proved by one swap.
      if (error instanceof GatewayError && error.code === 'LIMIT_EXCEEDED' && (await hasSwaps(reader, pool)))
        return pool;
      throw error;
    },
  );
}

function hasSwaps(reader: Reader, pool: OnchainRef): Promise<boolean> {
  return listSwaps(reader, 'poolSwaps', pool, { first: 1 }).then(
    ({ edges }) => edges.length > 0,
    () => false,
  );
}
