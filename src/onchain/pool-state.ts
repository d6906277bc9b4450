import type { Decimal } from '../domain/decimal.ts';
import { andThen, both, type Eventually } from '../domain/eventually.ts';
import type { PoolFacts } from '../domain/onchain.ts';
import { priceFromSqrt } from '../domain/uniswap/prices.ts';
import type { Question } from './entities/routes.ts';
import type { Reader } from './reader.ts';

export type Decimals = readonly [token0: number, token1: number];

export const PRICE_QUESTION: Question<PoolFacts> = ['price', 'sqrtPriceX96'];

/** Null unless both are known. */
export function poolDecimals({ pools, tokens }: Reader, pool: PoolFacts): Eventually<Decimals | null> {
  const decimalsOf = (side: 'token0' | 'token1') => (): Eventually<number | null> =>
    andThen(pools.read(pool, side), (token) => token && tokens.read(token, 'decimals'));
  return andThen(both(decimalsOf('token0'), decimalsOf('token1')), ([decimals0, decimals1]): Decimals | null =>
    decimals0 === null || decimals1 === null ? null : [decimals0, decimals1],
  );
}

/** Whole token1 per whole token0 at a root price. */
export function priceAtRoot(reader: Reader, pool: PoolFacts, root: bigint | undefined): Eventually<Decimal | null> {
  if (root === undefined) return null;
  return andThen(poolDecimals(reader, pool), (decimals) => decimals && priceFromSqrt(root, ...decimals));
}

export function poolPrice(reader: Reader, pool: PoolFacts): Eventually<Decimal | null> {
  const { pools } = reader;
  const price = andThen(pools.report(pool, PRICE_QUESTION), (facts) => {
    if (!facts || facts.price) return facts?.price ?? null;
    return andThen(priceAtRoot(reader, pool, facts.sqrtPriceX96), (exact) => exact ?? pools.read(pool, 'price'));
  });
  return pools.holdProvenanceFor(pool, price);
}
