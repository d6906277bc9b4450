import { type Decimal, shiftPoint } from '../decimal.ts';

/** In place of a v4 pool's fee, this says that its hook sets the fee. */
export const DYNAMIC_FEE_FLAG = 0x80_0000;

const MAX_FEE_MILLIONTHS = 1_000_000;

export function isDynamicFee(fee: number): boolean {
  return fee === DYNAMIC_FEE_FLAG;
}

/** 3000 gives 0.003. Null for the dynamic flag, and for any other number that no pool can charge. */
export function feeRate(feeMillionths: number): Decimal | null {
  const isRate = Number.isInteger(feeMillionths) && feeMillionths >= 0 && feeMillionths <= MAX_FEE_MILLIONTHS;
  return isRate ? shiftPoint(BigInt(feeMillionths), -6) : null;
}

/** One token's fee growth in a v3 pool, as the pool stores it. */
export interface FeeGrowth {
  readonly global: bigint;
  readonly outsideLower: bigint;
  readonly outsideUpper: bigint;
}

/** A tick's outside figure covers the side of it that the pool's tick is not on. */
export function feeGrowthInside(growth: FeeGrowth, tick: number, tickLower: number, tickUpper: number): bigint {
  const below = tick >= tickLower ? growth.outsideLower : growth.global - growth.outsideLower;
  const above = tick < tickUpper ? growth.outsideUpper : growth.global - growth.outsideUpper;
  return BigInt.asUintN(256, growth.global - below - above);
}

/** The fees since a position was last touched. The counters wrap round, so the later one may well be the smaller. */
export function accruedFees(insideNow: bigint, insideLast: bigint, liquidity: bigint): bigint {
  return (BigInt.asUintN(256, insideNow - insideLast) * liquidity) >> 128n;
}
