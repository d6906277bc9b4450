import DataLoader from 'dataloader';
import { LRUCache } from 'lru-cache';
import * as AbiFunction from 'ox/AbiFunction';
import type { Call } from '../../domain/call.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import type { Hex } from '../../domain/uniswap/deployments.ts';
import { badResponse } from '../shared/wire.ts';
import { LOWER_CASE } from './abi.ts';
import { type BlockRef, type CallResult, type ContractCall, multicall } from './multicall.ts';
import type { Failover } from './node/failover.ts';
import { SOURCE } from './settings.ts';

/** About ten million gas of the dearest reads, where nodes usually allow fifty. */
const MAX_CALLS = 400;
const MAX_FOREIGN_CALLS = 120;
const KEPT_BYTES_PER_BLOCK = 8 * 2 ** 20;

type Fn = AbiFunction.AbiFunction;
type Args<F extends Fn> = AbiFunction.encodeData.Args<F>;
type Result<F extends Fn> = AbiFunction.decodeResult.ReturnType<F>;

/** The contracts as they are at one block. The reads of one tick are gathered into Multicall. */
export interface Snapshot {
  /** From one of Uniswap's contracts, which must answer. */
  read<F extends Fn>(target: Hex, fn: F, ...args: Args<F>): Promise<Result<F>>;
  /** From one of Uniswap's contracts. Null if it reverts, as for an NFT that was burnt. */
  tryRead<F extends Fn>(target: Hex, fn: F, ...args: Args<F>): Promise<Result<F> | null>;
  /** From a contract that anyone could have written, apart from the others. Null if it fails or has no code. */
  callForeign<F extends Fn>(target: Hex, fn: F, ...args: Args<F>): Promise<Hex | null>;
}

/** Null if the data does not have the function's shape. */
export function tryDecode<F extends Fn>(fn: F, data: Hex | null): Result<F> | null {
  try {
    return data === null ? null : AbiFunction.decodeResult<F>(fn, data, LOWER_CASE);
  } catch {
    return null;
  }
}

const keyOf = ({ target, callData }: ContractCall): string => target + callData;

/** What is read at a block is kept for as long as the block's object lives. */
export function createSnapshots(failover: Failover): (block: BlockRef, call: Call) => Snapshot {
  const forBlock = memoizeWeakly((block: BlockRef) => {
    const kept = new LRUCache<string, CallResult>({
      maxSize: KEPT_BYTES_PER_BLOCK,
      sizeCalculation: ({ returnData }, key) => key.length + returnData.length,
    });
    return memoizeWeakly((call: Call) =>
      createSnapshot(kept, (calls) => failover(call, (node) => multicall(node, calls, block, call))),
    );
  });
  return (block, call) => forBlock(block)(call);
}

type Send = (calls: readonly ContractCall[]) => Promise<readonly CallResult[]>;

/** A contract that burns its gas leaves those after it too little, and their failure looks like its own. */
async function sendForeign(send: Send, calls: readonly ContractCall[]): Promise<readonly CallResult[]> {
  const results = await send(calls);
  const doubtful = calls.filter((_, index) => !results[index]?.success && results[index]?.returnData === '0x').slice(1);
  const again = doubtful.length > 0 ? await send(doubtful) : [];
  return calls.flatMap((entry, index) => again[doubtful.indexOf(entry)] ?? results[index] ?? []);
}

function createSnapshot(kept: LRUCache<string, CallResult>, send: Send): Snapshot {
  const own = new DataLoader(send, { cacheKeyFn: keyOf, maxBatchSize: MAX_CALLS });
  const foreign = new DataLoader((calls: readonly ContractCall[]) => sendForeign(send, calls), {
    cacheKeyFn: keyOf,
    maxBatchSize: MAX_FOREIGN_CALLS,
  });

  async function load(loader: typeof own, entry: ContractCall): Promise<CallResult> {
    const result = kept.get(keyOf(entry)) ?? (await loader.load(entry));
    kept.set(keyOf(entry), result);
    return result;
  }

  async function tryRead<F extends Fn>(target: Hex, fn: F, ...args: Args<F>): Promise<Result<F> | null> {
    const { success, returnData } = await load(own, { target, callData: AbiFunction.encodeData<F>(fn, ...args) });
    // Uniswap's reverts give a reason. Without one the call ran out of gas, which says nothing about the position.
    if (!success && returnData !== '0x') return null;
    return tryDecode(fn, returnData) ?? unanswered(target, fn);
  }

  return {
    tryRead,
    read: async (target, fn, ...args) => (await tryRead(target, fn, ...args)) ?? unanswered(target, fn),
    async callForeign(target, fn, ...args) {
      const { success, returnData } = await load(foreign, { target, callData: AbiFunction.encodeData(fn, ...args) });
      return success && returnData !== '0x' ? returnData : null;
    },
  };
}

function unanswered(target: Hex, { name }: Fn): never {
  throw badResponse(SOURCE, `Uniswap's contract ${target} did not answer ${name}`);
}
