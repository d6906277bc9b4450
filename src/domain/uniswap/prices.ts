import { type Decimal, QUOTIENT_DIGITS, shiftPoint } from '../decimal.ts';
import { assertSqrtPrice, assertTick } from './ticks.ts';

/** The lowest raw price is about 2^-128, which leaves it far more binary places than the digits that are kept. */
const FRACTION_BITS = 384n;
const UNIT = 1n << FRACTION_BITS;

/** `numerator / denominator × 10^places`, rounded half to even at `QUOTIENT_DIGITS` significant digits. */
function roundedRatio(numerator: bigint, denominator: bigint, places: number): Decimal {
  const scale = String(denominator).length + QUOTIENT_DIGITS;
  const scaled = numerator * 10n ** BigInt(scale);
  const dropped = String(scaled / denominator).length - QUOTIENT_DIGITS;
  const divisor = denominator * 10n ** BigInt(dropped);
  const digits = scaled / divisor;
  const twiceRest = (scaled % divisor) * 2n;
  const roundsUp = twiceRest > divisor || (twiceRest === divisor && digits % 2n === 1n);
  return shiftPoint(roundsUp ? digits + 1n : digits, places + dropped - scale);
}

/** Whole token1 per whole token0. */
export function priceFromSqrt(sqrtPriceX96: bigint, decimals0: number, decimals1: number): Decimal {
  assertSqrtPrice(sqrtPriceX96);
  return roundedRatio(sqrtPriceX96 ** 2n, 1n << 192n, decimals0 - decimals1);
}

/**
 * Whole token1 per whole token0; negate the tick and swap the decimals for the other direction. It does not go through
 * the tick's square-root price, which has only ten digits at the lowest ticks.
 */
export function priceFromTick(tick: number, decimals0: number, decimals1: number): Decimal {
  assertTick(tick);
  let power = UNIT;
  let square = (UNIT * 10_001n) / 10_000n;
  for (let bits = Math.abs(tick); bits > 0; bits >>= 1) {
    if (bits & 1) power = (power * square) >> FRACTION_BITS;
    square = (square * square) >> FRACTION_BITS;
  }
  const places = decimals0 - decimals1;
  return tick < 0 ? roundedRatio(UNIT, power, places) : roundedRatio(power, UNIT, places);
}
