import { compare, type Decimal } from '../../domain/decimal.ts';
import { badInput } from '../../domain/errors.ts';
import type { PoolFacts, TokenFacts } from '../../domain/onchain.ts';
import type { SwapFacts, SwapSide } from '../../domain/swap.ts';
import type { Reader } from '../reader.ts';
import { sideAgainst, tradedToken } from './swap-side.ts';
import { type PastPrices, swapValueUsd } from './swap-value.ts';

export interface SwapCriteria {
  readonly side?: SwapSide;
  readonly minValueUsd?: Decimal;
}

export interface SwapFilter {
  /** The same for equal filters of one pool. */
  readonly name: string;
  /** Undefined where the swap lacks the value that is tested. */
  test(reader: Reader, priceAt: PastPrices, swap: SwapFacts): Promise<boolean | undefined>;
}

async function requireBase(reader: Reader, pool: PoolFacts): Promise<TokenFacts> {
  const base = await tradedToken(reader, pool);
  if (base) return base;
  throw badInput(
    "This pool's swaps have no `side`: no source names its base token, and neither token is a stablecoin or the " +
      "chain's coin. Leave `side` out, and read `tokenOut`.",
  );
}

/** Undefined if every swap meets the criteria. */
export async function createSwapFilter(
  reader: Reader,
  pool: PoolFacts,
  { side, minValueUsd }: SwapCriteria,
): Promise<SwapFilter | undefined> {
  if (side === undefined && minValueUsd === undefined) return undefined;
  const base = side && (await requireBase(reader, pool));
  return {
    name: `${side ?? ''}>=${minValueUsd ?? ''}`,
    async test(current, priceAt, swap) {
      if (base) {
        const own = await sideAgainst(current, swap, base);
        const hasDirection = swap.zeroForOne !== undefined || (swap.tokenIn && swap.tokenOut);
        if (own !== side) return hasDirection ? false : undefined;
      }
      if (minValueUsd === undefined) return true;
      const valueUsd = await swapValueUsd(current, priceAt, swap);
      return valueUsd === null ? undefined : compare(valueUsd, minValueUsd) >= 0;
    },
  };
}
