import { LRUCache } from 'lru-cache';
import * as AbiFunction from 'ox/AbiFunction';
import { z } from 'zod';
import { memoizeWeakly } from '../../../domain/memoize.ts';
import { SECOND_MS } from '../../../domain/time.ts';
import { type Deployment, type Hex, MULTICALL3 } from '../../../domain/uniswap/deployments.ts';
import type { VendorContext } from '../../vendor.ts';
import { timeOfBlock } from '../../world/blocks.ts';
import { createContracts } from './contracts.ts';
import { deploy, type Emitter, hex, methodsOf, NodeError, type NodeLog, Revert } from './evm.ts';
import { createNfts } from './positions.ts';
import { createSwapLogs } from './swap-logs.ts';

const FINALITY_BLOCKS = 64;
/** Infura's cap, and its words. */
const MAX_LOGS = 10_000;

const lower = z.string().toLowerCase();
const BlockTag = z.union([lower, z.object({ blockHash: lower })]).default('latest');
const CallParams = z.tuple([z.object({ to: lower, data: lower }), BlockTag]);
const LogParams = z.tuple([
  z.object({
    address: lower,
    topics: z.array(z.union([lower.transform((topic) => [topic]), z.array(lower)]).nullable()).default([]),
    fromBlock: BlockTag,
    toBlock: BlockTag,
    blockHash: lower.optional(),
  }),
]);

export type Methods = Readonly<Record<string, (params: unknown[]) => unknown>>;

const quantity = (value: number): string => `0x${value.toString(16)}`;

/** The JSON-RPC methods of one chain's node. */
export function createNode({ world, clock }: VendorContext, deployment: Deployment): Methods {
  const { chain } = deployment;
  const swapLogs = createSwapLogs(world, deployment);
  // Most of the cost of a node, which a question about blocks does not need.
  const stateOf = memoizeWeakly((of: Deployment) => {
    const nfts = createNfts(world, of);
    const logs = [...nfts.v3.values(), ...nfts.v4.values()].flatMap((nft) => nft.logs);
    return { contracts: createContracts(world, of, nfts), logs };
  });
  const emitters: Emitter[] = [() => stateOf(deployment).logs, swapLogs.emitter];
  const numberByHash = new LRUCache<string, number>({ max: 50_000 });
  const head = (): number => world.blockAt(chain, clock.now());
  const secondsOf = (block: number): string => quantity(Math.floor(timeOfBlock(chain, block) / SECOND_MS));

  function hashOf(block: number): string {
    const hash = world.blockHash(chain, block);
    numberByHash.set(hash, block);
    return hash;
  }

  function numberOf(tag: z.infer<typeof BlockTag>): number {
    if (typeof tag === 'string')
      return tag.startsWith('0x') ? Number(tag) : head() - (tag === 'latest' ? 0 : FINALITY_BLOCKS);
    const block = numberByHash.get(tag.blockHash);
    if (block === undefined || hashOf(block) !== tag.blockHash) throw new NodeError(-32_000, 'unknown block');
    return block;
  }

  function attempt(target: string, data: Hex, block: number): { success: boolean; returnData: Hex } {
    try {
      const code = target === MULTICALL3 ? multicall : stateOf(deployment).contracts.get(target);
      return { success: true, returnData: code?.(data, block) ?? '0x' };
    } catch (error) {
      if (error instanceof Revert) return { success: false, returnData: error.data };
      throw error;
    }
  }

  const aggregate3 = AbiFunction.from(
    'function aggregate3((address, bool, bytes)[]) returns ((bool success, bytes returnData)[])',
  );
  const multicall = deploy(
    [
      methodsOf<null>()(aggregate3, (_, [calls], block) =>
        calls.map(([target, , data]) => attempt(target, data, block)),
      ),
    ],
    null,
  );

  function wireLog({ blockNumber, transactionIndex, logIndex, ...log }: NodeLog): object {
    const location = {
      blockNumber: quantity(blockNumber),
      transactionIndex: quantity(transactionIndex),
      logIndex: quantity(logIndex),
    };
    return {
      ...log,
      ...location,
      blockHash: hashOf(blockNumber),
      blockTimestamp: secondsOf(blockNumber),
      removed: false,
    };
  }

  return {
    eth_chainId: () => quantity(chain.evmChainId ?? 0),
    eth_blockNumber: () => quantity(head()),

    eth_getBlockByNumber([tag]) {
      const block = numberOf(BlockTag.parse(tag));
      if (block > head()) return null;
      return {
        number: quantity(block),
        hash: hashOf(block),
        parentHash: hashOf(block - 1),
        timestamp: secondsOf(block),
      };
    },

    eth_getTransactionByHash([hash]) {
      const from = swapLogs.initiatorOf(lower.parse(hash));
      return from ? { hash, from } : null;
    },

    eth_call(params) {
      const [{ to, data }, tag] = CallParams.parse(params);
      const block = numberOf(tag);
      if (block > head()) throw new NodeError(-32_000, 'header not found');
      const { success, returnData } = attempt(to, hex(data), block);
      if (!success) throw new NodeError(3, 'execution reverted');
      return returnData;
    },

    eth_getLogs(params) {
      const [{ address, topics, fromBlock, toBlock, blockHash }] = LogParams.parse(params);
      const from = numberOf(blockHash ? { blockHash } : fromBlock);
      // Like a real node, it gives the logs that it has for a range that reaches past its head.
      const to = Math.min(numberOf(blockHash ? { blockHash } : toBlock), head());
      const logs: NodeLog[] = [];
      for (const emitter of emitters) {
        for (const log of emitter({ address, topics, from, to })) {
          const fits = topics.every((values, index) => values?.includes(log.topics[index] ?? '') ?? true);
          if (!fits || log.address !== address || log.blockNumber < from || log.blockNumber > to) continue;
          if (logs.push(log) > MAX_LOGS) throw new NodeError(-32_005, `query returned more than ${MAX_LOGS} results`);
        }
      }
      return logs.sort((a, b) => a.blockNumber - b.blockNumber || a.logIndex - b.logIndex).map(wireLog);
    },
  };
}
