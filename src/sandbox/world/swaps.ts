import type { Clock } from '../../domain/clock.ts';
import { decimal, shiftPoint } from '../../domain/decimal.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import { inventAddress, inventTransactionHash } from './addresses.ts';
import { blockAt, blockLengthMs, createBlocks, timeOfBlock } from './blocks.ts';
import type { Chance } from './chance.ts';
import { quotePool } from './pool-state.ts';
import type { Prices } from './prices.ts';
import { trueDecimals } from './tokens.ts';
import type { LogPosition, World, WorldPool, WorldSwap } from './world.ts';

/** Each pool has two log indexes of its own in every block. Added swaps come after all of those. */
const LOGS_PER_TRANSACTION = 2;
const FIRST_ADDED_LOG = 1000;

interface Slot extends LogPosition {
  readonly pool: WorldPool;
  /** The revision of its block in which it was added. */
  readonly addedIn?: number;
}

const REORG_FATES = ['dropped', 'replaced', 'rerun'] as const;
type Fate = 'original' | (typeof REORG_FATES)[number];

function compareLogPositions(a: LogPosition, b: LogPosition): number {
  return a.blockNumber - b.blockNumber || a.logIndex - b.logIndex;
}

export function isEthereumV4(pool: WorldPool): boolean {
  return pool.kind === 'V4' && pool.chain.slug === 'ethereum';
}

export function createSwaps(
  chance: Chance,
  clock: Clock,
  prices: Prices,
  { pools, accounts }: Pick<World, 'pools' | 'accounts'>,
): Pick<World, 'poolSwaps' | 'accountSwaps' | 'addSwaps' | 'blockHash' | 'reorganise'> {
  const added: Slot[] = [];
  const { revisionOf, blockHash, reorganise } = createBlocks(chance, clock);

  function fateOf({ pool: { chain }, blockNumber, logIndex, addedIn = 0 }: Slot): Fate {
    const revision = revisionOf(chain, blockNumber);
    return revision === addedIn ? 'original' : chance.pick(REORG_FATES, 'fate', blockNumber, logIndex, revision);
  }

  /** A pool trades once in each stretch of blocks, and one trade in five is two swaps. */
  function* regularSlots(pool: WorldPool, latestBlock: number): Generator<Slot> {
    const periodMs = pool.major ? 24 * SECOND_MS : (4 + 40 * chance.random('pace', pool.address)) * MINUTE_MS;
    const stretch = Math.round(periodMs / blockLengthMs(pool.chain));
    const logIndex = pools.indexOf(pool) * LOGS_PER_TRANSACTION;
    for (let turn = Math.floor((latestBlock - pool.createdBlock) / stretch); turn >= 0; turn--) {
      const random = chance.stream('turn', logIndex, turn);
      const blockNumber = pool.createdBlock + turn * stretch + Math.floor(random() * stretch);
      if (blockNumber > latestBlock) continue;
      if (random() < 0.2) yield { pool, blockNumber, logIndex: logIndex + 1 };
      yield { pool, blockNumber, logIndex };
    }
  }

  /** The swaps of these pools, newest first. */
  function* slots(among: readonly WorldPool[], before: LogPosition | undefined): Generator<Slot> {
    const latestBlock = (pool: WorldPool): number =>
      Math.min(blockAt(pool.chain, clock.now()), before?.blockNumber ?? Number.POSITIVE_INFINITY);
    const lanes = [
      added.filter(({ pool }) => among.includes(pool)).values(),
      ...among.map((pool) => regularSlots(pool, latestBlock(pool))),
    ].map((rest: Iterator<Slot, undefined>) => ({ rest, head: rest.next().value }));

    for (;;) {
      const lane = lanes.reduce((a, b) => (!a.head || (b.head && compareLogPositions(b.head, a.head) > 0) ? b : a));
      if (!lane.head) return;
      const isDue = !before || compareLogPositions(lane.head, before) < 0;
      if (isDue && fateOf(lane.head) !== 'dropped') yield lane.head;
      lane.head = lane.rest.next().value;
    }
  }

  const transactionIndexOf = (slot: Slot): number => Math.floor(slot.logIndex / LOGS_PER_TRANSACTION);

  function knownInitiator(slot: Slot): string | undefined {
    if (slot.pool.chain.slug !== 'ethereum') return undefined;
    return accounts[Math.floor(chance.random('trader', slot.blockNumber, transactionIndexOf(slot)) * 24)];
  }

  function toSwap(slot: Slot): WorldSwap {
    const { pool, blockNumber, logIndex } = slot;
    const { chain } = pool;
    const transactionIndex = transactionIndexOf(slot);
    const timeMs = timeOfBlock(chain, blockNumber);
    const { usd0, usd1, sqrtPriceX96, tick } = quotePool(prices, pool, timeMs);
    const fate = fateOf(slot);
    const revision = fate === 'original' ? [] : [revisionOf(chain, blockNumber)];
    const transaction = [blockNumber, transactionIndex, ...(fate === 'replaced' ? revision : [])];
    const random = chance.stream('swap', chain.slug, blockNumber, logIndex, ...revision);
    const zeroForOne = random() < 0.5;
    const paidUsd = 10 ** (1 + (pool.major ? 3.5 : 2) * random());
    const receivedUsd = paidUsd * (1 - pool.fee / 1e6);
    const [decimals0, decimals1] = [trueDecimals(pool.token0), trueDecimals(pool.token1)];
    const amount0Raw = BigInt(Math.ceil(((zeroForOne ? paidUsd : receivedUsd) / usd0) * 10 ** decimals0));
    const amount1Raw = BigInt(Math.ceil(((zeroForOne ? receivedUsd : paidUsd) / usd1) * 10 ** decimals1));
    return {
      pool,
      blockNumber,
      blockHash: blockHash(chain, blockNumber),
      logIndex,
      timeMs,
      transactionIndex,
      transactionHash: inventTransactionHash(chance, chain, ...transaction),
      initiator: knownInitiator(slot) ?? inventAddress(chance, chain, 'trader', blockNumber, transactionIndex),
      sender: inventAddress(chance, chain, 'router'),
      zeroForOne,
      amount0Raw,
      amount1Raw,
      amount0: shiftPoint(amount0Raw, -decimals0),
      amount1: shiftPoint(amount1Raw, -decimals1),
      valueUsd: decimal(paidUsd.toFixed(4)),
      sqrtPriceX96,
      tick,
    };
  }

  return {
    blockHash,
    reorganise,
    *poolSwaps(pool, before) {
      for (const slot of slots([pool], before)) yield toSwap(slot);
    },
    *accountSwaps(address, before) {
      if (!accounts.includes(address)) return;
      for (const slot of slots(pools.filter(isEthereumV4), before)) {
        if (knownInitiator(slot) === address) yield toSwap(slot);
      }
    },
    addSwaps(pool, count) {
      const blockNumber = blockAt(pool.chain, clock.now());
      const addedIn = revisionOf(pool.chain, blockNumber);
      for (let i = 0; i < count; i++) {
        added.unshift({ pool, blockNumber, logIndex: FIRST_ADDED_LOG + added.length, addedIn });
      }
    },
  };
}
