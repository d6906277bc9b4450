import type { OnchainRef } from '../../domain/address.ts';
import { type Decimal, multiply, ZERO } from '../../domain/decimal.ts';
import type { Eventually } from '../../domain/eventually.ts';
import { isChainCoin, isStablecoin, pricedAs } from '../../domain/reference-tokens.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import type { Reader } from '../reader.ts';
import { swapAmount, swapToken } from './swap-amounts.ts';

/** What a whole token cost in US dollars at a time. Null if no source knows. */
export type PastPrices = (token: OnchainRef, timeMs: number) => Promise<Decimal | null>;

/** The source's figure, or else the worth at the time of the swap's most surely priced token. */
export function swapValueUsd(reader: Reader, priceAt: PastPrices, swap: SwapFacts): Eventually<Decimal | null> {
  return swap.valueUsd ?? reckonValue(reader, priceAt, swap);
}

async function reckonValue(reader: Reader, priceAt: PastPrices, swap: SwapFacts): Promise<Decimal | null> {
  if (swap.amountInRaw === 0n && swap.amountOutRaw === 0n) return ZERO;
  const found = await Promise.all(
    (['In', 'Out'] as const).map(async (leg) => ({ leg, token: await swapToken(reader, swap, leg) })),
  );
  const legs = found.flatMap(({ leg, token }) => (token ? [{ leg, token }] : []));
  const stable = legs.find(({ token }) => isStablecoin(token));
  if (stable) return swapAmount(reader, swap, stable.leg);
  if (swap.timeMs === undefined) return null;

  // The chain's coin has the deepest market, so one swap moves its price least.
  legs.sort((a, b) => Number(isChainCoin(b.token)) - Number(isChainCoin(a.token)));
  for (const { leg, token } of legs) {
    const amount = await swapAmount(reader, swap, leg);
    const price = amount && (await priceAt(pricedAs(token), swap.timeMs));
    if (amount && price) return multiply(amount, price);
  }
  return null;
}
