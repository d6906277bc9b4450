import type { Chain } from '../../domain/chains.ts';
import type { Clock } from '../../domain/clock.ts';
import type { Chance } from './chance.ts';
import type { World } from './world.ts';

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

export interface Blocks extends Pick<World, 'blockHash' | 'reorganise'> {
  /** How often the block at this height has been replaced. */
  revisionOf(chain: Chain, block: number): number;
}

export function createBlocks(chance: Chance, clock: Clock): Blocks {
  const revisions = new Map<string, number>();
  const revisionOf = (chain: Chain, block: number): number => revisions.get(`${chain.slug}:${block}`) ?? 0;
  return {
    revisionOf,
    blockHash: (chain, block) => `0x${chance.hex(64, 'block', chain.slug, block, revisionOf(chain, block))}`,
    reorganise(chain, depth) {
      const head = blockAt(chain, clock.now());
      for (let block = head; block > head - depth; block--) {
        revisions.set(`${chain.slug}:${block}`, revisionOf(chain, block) + 1);
      }
    },
  };
}
