import type { Chain } from '../../domain/chains.ts';

const ANCHOR_MS = Date.UTC(2025, 0, 23);
const ANCHOR_BLOCK = 21_688_329;

export function blockLengthMs(chain: Chain): number {
  return chain.slug === 'ethereum' ? 12_000 : 2000;
}

export function blockAt(chain: Chain, timeMs: number): number {
  return ANCHOR_BLOCK + Math.floor((timeMs - ANCHOR_MS) / blockLengthMs(chain));
}

export function timeOfBlock(chain: Chain, block: number): number {
  return ANCHOR_MS + (block - ANCHOR_BLOCK) * blockLengthMs(chain);
}
