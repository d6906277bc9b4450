import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import { GatewayError } from '../../domain/errors.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { Block } from './blocks.ts';
import type { ChainReader } from './chain-reader.ts';
import { createLearnt } from './node/learnt.ts';
import { isRefusal } from './node/refusals.ts';
import { SOURCE } from './settings.ts';
import type { PoolEvent } from './swap-events.ts';
import { address, hash, quantity, toQuantity } from './wire.ts';

const KEPT = 50_000;

const Header = z.object({ hash, timestamp: quantity }).nullable();
const Transaction = z.object({ from: address }).nullable();

/** What a swap's log does not say, from its block and its transaction. */
export interface SwapBlocks {
  /** Null if the node has no block at that height. */
  hashAt(number: number, call: Call): Promise<string | null>;
  timeAt(number: number, call: Call): Promise<number | undefined>;
  timeOf(log: PoolEvent['log'], call: Call): Promise<number>;
  /** The time of the newest block that nothing can change. */
  finalToMs(head: Block, call: Call): Promise<number>;
  initiator(transactionHash: string, call: Call): Promise<string | null>;
}

export function createSwapBlocks(reader: ChainReader): SwapBlocks {
  const times = new LRUCache<string, number>({ max: KEPT });
  const initiators = new LRUCache<string, string>({ max: KEPT });
  const finalToMs = createLearnt<number | undefined>(reader.clock, undefined, MINUTE_MS);
  const hashesAt = memoizeWeakly((_: Block) => new Map<number, string>());

  async function header(number: number, call: Call): Promise<z.infer<typeof Header>> {
    try {
      return (await reader.request('eth_getBlockByNumber', [toQuantity(number), false], Header, call)).value;
    } catch (error) {
      if (isRefusal(error, 'lag', 'history')) return null;
      throw error;
    }
  }

  async function timeAt(number: number, call: Call): Promise<number | undefined> {
    const found = await header(number, call);
    return found ? found.timestamp * SECOND_MS : undefined;
  }

  return {
    timeAt,
    async hashAt(number, call) {
      const known = hashesAt((await reader.blocks.head(call)).value);
      const found = known.get(number) ?? (await header(number, call))?.hash;
      if (found) known.set(number, found);
      return found ?? null;
    },
    async timeOf({ timeMs, blockHash, blockNumber }, call) {
      const known = timeMs ?? times.get(blockHash);
      if (known !== undefined) return known;
      const { value } = await reader.blocks.byNumber(blockNumber, call);
      times.set(value.hash, value.timeMs);
      if (value.hash === blockHash) return value.timeMs;
      const message = `Block ${blockNumber} was replaced while its swaps were being read. Try again shortly.`;
      throw new GatewayError('UPSTREAM_UNAVAILABLE', message, { source: SOURCE });
    },
    async finalToMs(head, call) {
      const known = finalToMs.get();
      if (known !== undefined) return known;
      const timeMs = (await timeAt(await reader.blocks.settled(head, call), call)) ?? 0;
      finalToMs.set(timeMs);
      return timeMs;
    },
    async initiator(transactionHash, call) {
      const from =
        initiators.get(transactionHash) ??
        (await reader.request('eth_getTransactionByHash', [transactionHash], Transaction, call)).value?.from;
      if (from) initiators.set(transactionHash, from);
      else call.freshUntil?.(0);
      return from ?? null;
    },
  };
}
