import { keccak_256 } from '@noble/hashes/sha3.js';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';

export interface PoolKey {
  /** The lower address; the zero address for the native coin. */
  readonly currency0: string;
  readonly currency1: string;
  /** Millionths, or the dynamic flag. */
  readonly fee: number;
  readonly tickSpacing: number;
  /** The zero address for none. */
  readonly hooks: string;
}

/** A v4 pool's id. No chain goes into it, so one id can exist on several. */
export function poolId(key: PoolKey): string {
  const words = [key.currency0, key.currency1, key.fee, key.tickSpacing, key.hooks].map((value) =>
    BigInt.asUintN(256, BigInt(value)).toString(16).padStart(64, '0'),
  );
  return `0x${bytesToHex(keccak_256(hexToBytes(words.join(''))))}`;
}
