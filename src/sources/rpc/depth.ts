import type { LiquidityRange } from '../../domain/position.ts';
import type { Hex } from '../../domain/uniswap/deployments.ts';
import { MAX_TICK } from '../../domain/uniswap/ticks.ts';
import type { PositionCapabilities } from '../shared/capabilities/positions.ts';
import { V3, V4 } from './abi.ts';
import type { Chains } from './chains.ts';
import type { PoolIdentity } from './pool-identity.ts';
import type { Snapshot } from './snapshot.ts';
import { asHex } from './wire.ts';

const TICKS_PER_WORD = 256;
/** A busy pool has its ticks in the nearest words, and a full-range position has them up to 3,466 words away. */
const FIRST_WORDS = 8;
const WORDS_GROWTH = 16;

interface TickMap {
  liquidity(): Promise<bigint>;
  word(index: number): Promise<bigint>;
  /** The liquidity that is added when the price rises through the tick. */
  net(tick: number): Promise<bigint>;
}

function tickMap({ version, address }: PoolIdentity, stateView: Hex, { read }: Snapshot): TickMap {
  if (version === 4) {
    return {
      liquidity: () => read(stateView, V4.getLiquidity, [address]),
      word: (index) => read(stateView, V4.getTickBitmap, [address, index]),
      net: async (tick) => (await read(stateView, V4.getTickLiquidity, [address, tick]))[1],
    };
  }
  return {
    liquidity: () => read(address, V3.liquidity),
    word: (index) => read(address, V3.tickBitmap, [index]),
    net: async (tick) => (await read(address, V3.ticks, [tick]))[1],
  };
}

function ticksIn(word: bigint, index: number, spacing: number): number[] {
  const bits = word === 0n ? [] : [...word.toString(2)].reverse();
  return bits.flatMap((bit, place) => (bit === '1' ? [(index * TICKS_PER_WORD + place) * spacing] : []));
}

/** Up to `count` initialised ticks above the present one (1), or at and below it (-1), the nearest first. */
async function nearestTicks(
  map: TickMap,
  spacing: number,
  present: number,
  direction: 1 | -1,
  count: number,
): Promise<number[]> {
  const wordOf = (tick: number): number => Math.floor(tick / spacing / TICKS_PER_WORD);
  const first = wordOf(present);
  const total = Math.abs(wordOf(direction * MAX_TICK) - first) + 1;
  let ticks: number[] = [];
  for (let done = 0, size = FIRST_WORDS; done < total && ticks.length < count; done += size, size *= WORDS_GROWTH) {
    const indexes = Array.from(
      { length: Math.min(size, total - done) },
      (_, offset) => first + direction * (done + offset),
    );
    const found = await Promise.all(indexes.map(async (index) => ticksIn(await map.word(index), index, spacing)));
    ticks = ticks.concat(found.flat().filter((tick) => tick > present === (direction === 1)));
  }
  return ticks.sort((a, b) => direction * (a - b)).slice(0, count);
}

async function readDepth(map: TickMap, spacing: number, present: number, around: number): Promise<LiquidityRange[]> {
  const [active, below, above] = await Promise.all([
    map.liquidity(),
    nearestTicks(map, spacing, present, -1, around + 1),
    nearestTicks(map, spacing, present, 1, around + 1),
  ]);
  const bounds = await Promise.all(
    [...below.toReversed(), ...above].map(async (at) => ({ at, net: await map.net(at) })),
  );

  // What is active just under the lowest of these ticks.
  let liquidity = bounds.slice(0, below.length).reduce((sum, { net }) => sum - net, active);
  return bounds.flatMap(({ at, net }, index) => {
    liquidity += net;
    const next = bounds[index + 1];
    return next ? [{ tickLower: at, tickUpper: next.at, liquidity }] : [];
  });
}

export function createDepth(chains: Chains): PositionCapabilities['poolDepth'] {
  return {
    refuses: chains.refuses,
    read({ chain, address }, around, call) {
      const { atHead, pools, deployment } = chains.of(chain);
      return atHead(call, async (snapshot, head) => {
        const pool = await pools.identify(asHex(address), head, snapshot, call);
        if (!pool?.tickSpacing) return null;
        const { tick } = await pools.slot0(pool, snapshot);
        return readDepth(tickMap(pool, deployment.v4StateView.address, snapshot), pool.tickSpacing, tick, around);
      });
    },
  };
}
