import { type Setting, setting } from './setting.ts';
import { integer } from './value-types.ts';

export const SWAP_CANDLES_DEPTH = setting({
  name: 'SWAP_CANDLES_DEPTH',
  description: "How many of a pool's latest swaps its `swaps:` candles may be built from. Each 500 cost one request.",
  type: integer(500, 1_000_000),
  default: '10000',
});

export const SWAP_CACHE_SIZE = setting({
  name: 'SWAP_CACHE_SIZE',
  description: 'How many swaps are kept in memory for `swaps:` candles, over all pools. One pool always fits.',
  type: integer(500),
  default: '100000',
});

export const ONCHAIN_SETTINGS: readonly Setting<unknown>[] = [SWAP_CANDLES_DEPTH, SWAP_CACHE_SIZE];
