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
