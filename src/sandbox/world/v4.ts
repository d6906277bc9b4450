import { keccak_256 } from '@noble/hashes/sha3.js';

export const DYNAMIC_FEE_FLAG = 0x800000;
export const MAX_TICK = 887_272;

export function poolId(
  key: Record<'currency0' | 'currency1' | 'fee' | 'tickSpacing' | 'hooks', string | number>,
): string {
  const words = [key.currency0, key.currency1, key.fee, key.tickSpacing, key.hooks];
  const hex = words.map((word) => BigInt(word).toString(16).padStart(64, '0')).join('');
  return `0x${Buffer.from(keccak_256(Buffer.from(hex, 'hex'))).toString('hex')}`;
}
