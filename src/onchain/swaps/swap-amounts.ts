import { type Decimal, shiftPoint } from '../../domain/decimal.ts';
import type { TokenFacts } from '../../domain/onchain.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import { andThen, type Eventually } from '../eventually.ts';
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
