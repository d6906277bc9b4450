import { z } from 'zod';
import type { Hex } from '../../domain/uniswap/deployments.ts';

// Schemas for the values in a node's results. Hex comes out in lower case.

function isHex(value: unknown): value is Hex {
  return typeof value === 'string' && /^0x[\da-f]*$/.test(value);
}

/** For an address or id that has been normalised. */
export function asHex(text: string): Hex {
  if (isHex(text)) return text;
  throw new RangeError(`Not lower-case hex: ${text}`);
}

export const hexData = z.string().toLowerCase().pipe(z.custom<Hex>(isHex, 'expected hex digits after 0x'));
export const hash = hexData.refine(({ length }) => length === 66, 'expected 32 bytes');
export const address = hexData.refine(({ length }) => length === 42, 'expected 20 bytes');

export const quantity = z
  .string()
  .regex(/^0x[\da-f]+$/i, 'expected a hex number')
  .transform(Number)
  .pipe(z.int());

export function toQuantity(value: number): Hex {
  return `0x${value.toString(16)}`;
}

/** A number as a log's topic. */
export function toTopic(value: bigint): Hex {
  return `0x${value.toString(16).padStart(64, '0')}`;
}
