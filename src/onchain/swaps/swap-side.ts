import { andThen, both, type Eventually } from '../../domain/eventually.ts';
import type { PoolFacts, TokenFacts } from '../../domain/onchain.ts';
import { isChainCoin, isStablecoin } from '../../domain/reference-tokens.ts';
import type { SwapFacts, SwapSide } from '../../domain/swap.ts';
import type { Reader } from '../reader.ts';
import { swapToken } from './swap-amounts.ts';

function conventionalBase({ token0, token1 }: PoolFacts): TokenFacts | null {
  if (!token0 || !token1) return null;
  for (const isQuote of [isStablecoin, isChainCoin]) {
    if (isQuote(token1)) return token0;
    if (isQuote(token0)) return token1;
  }
  return null;
}

/** The token that a buy takes out of the pool: a vendor's base, or else the one that is not money. */
export function tradedToken({ pools }: Reader, pool: PoolFacts): Eventually<TokenFacts | null> {
  return andThen(pools.report(pool, ['baseSide']), (named) => {
    if (named) return named[named.baseSide === 0 ? 'token0' : 'token1'] ?? null;
    return andThen(pools.report(pool, ['token0']), (facts) => facts && conventionalBase(facts));
  });
}

/** Null for a swap without a direction, or between two other tokens of a larger pool. */
export function sideAgainst(reader: Reader, swap: SwapFacts, base: TokenFacts): Eventually<SwapSide | null> {
  const tokens = both(
    () => swapToken(reader, swap, 'In'),
    () => swapToken(reader, swap, 'Out'),
  );
  return andThen(tokens, ([paid, received]): SwapSide | null => {
    if (received?.address === base.address) return 'BUY';
    return paid?.address === base.address ? 'SELL' : null;
  });
}

export function swapSide(reader: Reader, swap: SwapFacts): Eventually<SwapSide | null> {
  return andThen(tradedToken(reader, swap.pool), (base) => base && sideAgainst(reader, swap, base));
}
