import { sqrtPriceAtTick } from './ticks.ts';

export interface PositionAmounts {
  readonly amount0Raw: bigint;
  readonly amount1Raw: bigint;
}

/** What withdrawing the liquidity would pay at this price, fees aside. Rounded down, as pools round what they pay out. */
export function positionAmounts(
  liquidity: bigint,
  sqrtPriceX96: bigint,
  tickLower: number,
  tickUpper: number,
): PositionAmounts {
  if (tickLower >= tickUpper) throw new RangeError(`The tick range ${tickLower} to ${tickUpper} is empty.`);
  if (liquidity < 0n) throw new RangeError(`Liquidity cannot be negative: ${liquidity}.`);
  const lower = sqrtPriceAtTick(tickLower);
  const upper = sqrtPriceAtTick(tickUpper);
  const atLeastLower = sqrtPriceX96 < lower ? lower : sqrtPriceX96;
  const price = atLeastLower > upper ? upper : atLeastLower;
  return {
    amount0Raw: ((liquidity << 96n) * (upper - price)) / (upper * price),
    amount1Raw: (liquidity * (price - lower)) >> 96n,
  };
}
