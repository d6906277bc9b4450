import * as AbiFunction from 'ox/AbiFunction';
import type { Call } from '../../domain/call.ts';
import { type Hex, MULTICALL3 } from '../../domain/uniswap/deployments.ts';
import { badResponse } from '../shared/wire.ts';
import { AGGREGATE3 } from './abi.ts';
import type { RpcNode } from './node/node.ts';
import { isOversized, isRefusal } from './node/refusals.ts';
import { SOURCE } from './settings.ts';
import { hexData, toQuantity } from './wire.ts';

/** With its hash, no reorganisation can change what is read at it. */
export interface BlockRef {
  readonly number: number;
  readonly hash?: Hex;
}

export interface ContractCall {
  readonly target: Hex;
  readonly callData: Hex;
}

export interface CallResult {
  readonly success: boolean;
  readonly returnData: Hex;
}

async function ethCall(node: RpcNode, data: Hex, block: BlockRef, call: Call): Promise<Hex> {
  const blockHash = node.takesBlockHash.get() ? block.hash : undefined;
  try {
    const params = [{ to: MULTICALL3, data }, blockHash ? { blockHash } : toQuantity(block.number)];
    return (await node.request('eth_call', params, hexData, call)).value;
  } catch (error) {
    if (!blockHash || !isRefusal(error, 'params', 'unknown')) throw error;
    const result = await ethCall(node, data, { number: block.number }, call);
    node.takesBlockHash.set(false);
    return result;
  }
}

function decodeResults(data: Hex, count: number): readonly CallResult[] {
  try {
    const results = AbiFunction.decodeResult(AGGREGATE3, data);
    if (results.length === count) return results;
  } catch {
    // Such as the empty result of an address without code.
  }
  throw badResponse(SOURCE, 'Multicall3 did not answer at its usual address');
}

/** One `eth_call`, or several where the calls together need more gas or a larger reply than the node allows. */
export async function multicall(
  node: RpcNode,
  calls: readonly ContractCall[],
  block: BlockRef,
  call: Call,
): Promise<readonly CallResult[]> {
  try {
    const data = AbiFunction.encodeData(AGGREGATE3, [calls.map((entry) => ({ ...entry, allowFailure: true }))]);
    return decodeResults(await ethCall(node, data, block, call), calls.length);
  } catch (error) {
    if (calls.length === 1 && isRefusal(error, 'execution')) return [{ success: false, returnData: '0x' }];
    const isTooMuch = isRefusal(error, 'execution', 'size', 'unknown') || isOversized(error);
    if (calls.length === 1 || !isTooMuch) throw error;
    const middle = Math.ceil(calls.length / 2);
    // One half after the other, so that a node which refuses everything costs few requests.
    const first = await multicall(node, calls.slice(0, middle), block, call);
    return [...first, ...(await multicall(node, calls.slice(middle), block, call))];
  }
}
