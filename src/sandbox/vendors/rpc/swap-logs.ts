import { LRUCache } from 'lru-cache';
import * as AbiEvent from 'ox/AbiEvent';
import * as HexCodec from 'ox/Hex';
import { ZERO_ADDRESS } from '../../../domain/address.ts';
import type { Deployment, Hex } from '../../../domain/uniswap/deployments.ts';
import { DYNAMIC_FEE_FLAG } from '../../../domain/uniswap/fees.ts';
import type { World, WorldPool, WorldSwap } from '../../world/world.ts';
import { type Emitter, type NodeLog, word } from './evm.ts';
import { reservesAt, slot0At } from './pool-state.ts';

const V2_SWAP = AbiEvent.getSelector('event Swap(address, uint256, uint256, uint256, uint256, address)');
const V2_SYNC = AbiEvent.getSelector('event Sync(uint112, uint112)');
const V2_MINT = AbiEvent.getSelector('event Mint(address, uint256, uint256)');
const V3_SWAP = AbiEvent.getSelector('event Swap(address, address, int256, int256, uint160, uint128, int24)');
const V3_INITIALIZE = AbiEvent.getSelector('event Initialize(uint160, int24)');
const V4_SWAP = AbiEvent.getSelector('event Swap(bytes32, address, int128, int128, uint160, uint128, int24, uint24)');
const V4_INITIALIZE = AbiEvent.getSelector(
  'event Initialize(bytes32, address, address, uint24, int24, address, uint160, int24)',
);

type Value = bigint | number | string;
type Event = readonly [selector: Hex, indexed: readonly Value[], values: readonly Value[]];

export interface SwapLogs {
  readonly emitter: Emitter;
  /** Only for a transaction whose log has been given out. */
  initiatorOf(transactionHash: string): string | undefined;
}

/** The logs of the world's swaps, and of each pool's beginning. */
export function createSwapLogs(world: World, { chain, v4PoolManager }: Deployment): SwapLogs {
  const initiators = new LRUCache<string, string>({ max: 50_000 });

  function swapEvents(swap: WorldSwap): Event[] {
    const { pool, sender, initiator, zeroForOne, amount0Raw, amount1Raw, sqrtPriceX96, tick } = swap;
    const [paid0, paid1] = zeroForOne ? [amount0Raw, -amount1Raw] : [-amount0Raw, amount1Raw];
    const reserves = reservesAt(world, pool, sqrtPriceX96);
    const after = [sqrtPriceX96, (reserves[1] << 96n) / sqrtPriceX96, tick];
    if (pool.kind === 'V4') return [[V4_SWAP, [pool.address, sender], [-paid0, -paid1, ...after, pool.fee]]];
    if (pool.kind !== 'OTHER') return [[V3_SWAP, [sender, initiator], [paid0, paid1, ...after]]];
    const amounts = zeroForOne ? [amount0Raw, 0, 0, amount1Raw] : [0, amount1Raw, amount0Raw, 0];
    return [
      [V2_SYNC, [], reserves],
      [V2_SWAP, [sender, initiator], amounts],
    ];
  }

  function firstEvents(pool: WorldPool): Event[] {
    const { sqrtPriceX96, tick } = slot0At(world, pool, pool.createdBlock - 1);
    if (pool.kind === 'V4') {
      const key = [pool.dynamicFee ? DYNAMIC_FEE_FLAG : pool.fee, pool.tickSpacing, pool.hook ?? ZERO_ADDRESS];
      return [[V4_INITIALIZE, [pool.address, pool.token0.address, pool.token1.address], [...key, sqrtPriceX96, tick]]];
    }
    if (pool.kind !== 'OTHER') return [[V3_INITIALIZE, [], [sqrtPriceX96, tick]]];
    const reserves = reservesAt(world, pool, sqrtPriceX96);
    return [
      [V2_SYNC, [], reserves],
      [V2_MINT, [ZERO_ADDRESS], reserves],
    ];
  }

  /** A pair logs twice for each swap, so its log indexes are not the world's. */
  function toLogs(address: string, location: Omit<NodeLog, 'address' | 'topics' | 'data'>, events: Event[]): NodeLog[] {
    const { blockNumber, transactionHash, transactionIndex } = location;
    return events.map(([selector, indexed, values], index) => ({
      address,
      topics: [selector, ...indexed.map(word)],
      data: HexCodec.concat(...values.map(word)),
      blockNumber,
      transactionHash,
      transactionIndex,
      logIndex: location.logIndex * events.length + index,
    }));
  }

  return {
    initiatorOf: (transactionHash) => initiators.get(transactionHash),
    *emitter({ address, topics, from, to }) {
      const names = address === v4PoolManager.address ? (topics[1] ?? []) : [address];
      for (const pool of names.flatMap((name) => world.findPool(chain, name) ?? [])) {
        const transactionHash = `0x${world.hex(64, 'pool creation', pool.address)}`;
        const creation = { blockNumber: pool.createdBlock - 1, transactionHash, transactionIndex: 0, logIndex: 0 };
        yield* toLogs(address, creation, firstEvents(pool));
        if (topics[0]?.every((topic) => topic === V4_INITIALIZE)) continue;
        for (const swap of world.poolSwaps(pool, { blockNumber: to + 1, logIndex: 0 })) {
          if (swap.blockNumber < from) break;
          initiators.set(swap.transactionHash, swap.initiator);
          yield* toLogs(address, swap, swapEvents(swap));
        }
      }
    },
  };
}
