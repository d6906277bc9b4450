import { z } from 'zod';
import { isSqrtPrice, MAX_TICK, MIN_TICK } from '../../domain/uniswap/ticks.ts';
import { bigInteger, integerBetween } from './wire.ts';

// Schemas for values that come from EVM contracts. Hex comes out in lower case.

function hex(digits: number): z.ZodType<string> {
  return z
    .string()
    .toLowerCase()
    .regex(new RegExp(`^0x[\\da-f]{${digits}}$`), `expected 0x and ${digits} hex digits`);
}

export const evmAddress = hex(40);
export const bytes32 = hex(64);

export const unsignedBigInteger = bigInteger.refine((value) => value >= 0n, 'expected an integer of at least 0');

export const tick = integerBetween(MIN_TICK, MAX_TICK);
export const tickSpacing = integerBetween(1, 32_767);

/** A pool that was never initialised reports 0, which is no price. */
export const sqrtPriceX96 = bigInteger.refine(isSqrtPrice, 'expected a square-root price that a pool can have');
