import { type Decimal, divide, shiftPoint } from '../../domain/decimal.ts';
import { andThen, type Eventually } from '../../domain/eventually.ts';
import type { TokenFacts } from '../../domain/onchain.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import { priceFromSqrt } from '../../domain/uniswap/prices.ts';
import { type Decimals, poolDecimals } from '../pool-state.ts';
import type { Reader } from '../reader.ts';

export type Leg = 'In' | 'Out';

/** What the trader paid or received, named by the source or worked out from the pool's sides. */
export function swapToken({ pools }: Reader, swap: SwapFacts, leg: Leg): Eventually<TokenFacts | null> {
  const named = swap[`token${leg}`];
  if (named || swap.zeroForOne === undefined) return named ?? null;
  return pools.read(swap.pool, swap.zeroForOne === (leg === 'In') ? 'token0' : 'token1');
}

/** Null when the token or its decimals are unknown. */
export function wholeTokens({ tokens }: Reader, token: TokenFacts | null, raw: bigint): Eventually<Decimal | null> {
  if (!token) return null;
  return andThen(tokens.read(token, 'decimals'), (decimals) => (decimals === null ? null : shiftPoint(raw, -decimals)));
}

export function swapAmount(reader: Reader, swap: SwapFacts, leg: Leg): Eventually<Decimal | null> {
  const whole = swap[`amount${leg}`];
  const raw = swap[`amount${leg}Raw`];
  if (whole !== undefined || raw === undefined) return whole ?? null;
  return andThen(swapToken(reader, swap, leg), (token) => wholeTokens(reader, token, raw));
}

/** The pool's price after the swap, in whole token1 per whole token0. Null if its source does not say. */
export function priceAfter({ sqrtPriceX96, reserves }: SwapFacts, [decimals0, decimals1]: Decimals): Decimal | null {
  if (sqrtPriceX96 !== undefined) return priceFromSqrt(sqrtPriceX96, decimals0, decimals1);
  return reserves ? divide(shiftPoint(reserves[1], -decimals1), shiftPoint(reserves[0], -decimals0)) : null;
}

export function readPriceAfter(reader: Reader, swap: SwapFacts): Eventually<Decimal | null> {
  if (swap.sqrtPriceX96 === undefined && !swap.reserves) return null;
  return andThen(poolDecimals(reader, swap.pool), (decimals) => decimals && priceAfter(swap, decimals));
}
