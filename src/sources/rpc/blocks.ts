import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import type { Sourced } from '../../domain/provenance.ts';
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { Deployment, Hex } from '../../domain/uniswap/deployments.ts';
import type { Failover } from './node/failover.ts';
import { createLearnt } from './node/learnt.ts';
import type { RpcNode } from './node/node.ts';
import { isRefusal, RefusalError } from './node/refusals.ts';
import { hash, quantity, toQuantity } from './wire.ts';

export interface Block {
  readonly number: number;
  readonly hash: Hex;
  readonly parentHash: Hex;
  readonly timeMs: number;
}

/** Its provenance names the block. */
export type Head = Sourced<Block>;

/** How far one node behind a URL is taken to lag behind another at most. A full node has the state of twice as many. */
export const MAX_LAG_BLOCKS = 64;

export interface Blocks {
  /** The latest block. It is reused until the next one is due, or for `maxAgeMs` if that is shorter. */
  head(call: Call, maxAgeMs?: number): Promise<Head>;
  /** For a block that is known to exist: a node without it is lagging. */
  byNumber(number: number, call: Call): Promise<Sourced<Block>>;
  /** The number of the newest block that no reorganisation can change and that no node lags behind. */
  settled(head: Block, call: Call): Promise<number>;
}

const WireBlock = z
  .object({ number: quantity, hash, parentHash: hash, timestamp: quantity })
  .transform(({ timestamp, ...block }): Block => ({ ...block, timeMs: timestamp * SECOND_MS }))
  .nullable();

export async function readBlock(node: RpcNode, at: number | 'latest', call: Call): Promise<Sourced<Block>> {
  const tag = at === 'latest' ? at : toQuantity(at);
  const { value, provenance } = await node.request('eth_getBlockByNumber', [tag, false], WireBlock, call);
  if (!value) throw new RefusalError(node.server, { kind: 'lag' });
  return { value, provenance };
}

export function createBlocks(clock: Clock, { blockMs }: Deployment, failover: Failover): Blocks {
  const finalized = createLearnt<number | undefined>(clock, undefined, MINUTE_MS);
  let latest: Head | undefined;

  function nextDueMs({ value, provenance: { fetchedAtMs } }: Head): number {
    return Math.max(Math.min(value.timeMs, fetchedAtMs) + blockMs, fetchedAtMs + SECOND_MS);
  }

  async function readHead(call: Call): Promise<Head> {
    const { value, provenance } = await failover(call, (node) => readBlock(node, 'latest', call));
    // What was read at a block is kept with the block's object.
    const block = latest?.value.hash === value.hash ? latest.value : value;
    latest = {
      value: block,
      provenance: { ...provenance, indexedToBlock: BigInt(block.number), indexedAtMs: block.timeMs },
    };
    return latest;
  }

  async function readFinalized(node: RpcNode, call: Call): Promise<Block | null> {
    try {
      return (await node.request('eth_getBlockByNumber', ['finalized', false], WireBlock, call)).value;
    } catch (error) {
      if (isRefusal(error)) return null;
      throw error;
    }
  }

  return {
    async head(call, maxAgeMs = Number.POSITIVE_INFINITY) {
      const untilMs = (head: Head): number => Math.min(nextDueMs(head), head.provenance.fetchedAtMs + maxAgeMs);
      const isFresh = (head: Head): boolean =>
        clock.now() >= head.provenance.fetchedAtMs && clock.now() < untilMs(head);
      const head = latest && isFresh(latest) ? latest : await readHead(call);
      call.freshUntil?.(untilMs(head), () => latest?.value !== head.value);
      return head;
    },
    byNumber: (number, call) => failover(call, (node) => readBlock(node, number, call)),
    async settled(head, call) {
      let number = finalized.get();
      if (number === undefined) {
        const block = await failover(call, (node) => readFinalized(node, call));
        number = block?.number ?? head.number - Math.ceil(HOUR_MS / blockMs);
        finalized.set(number);
      }
      return Math.min(number, head.number - MAX_LAG_BLOCKS);
    },
  };
}
