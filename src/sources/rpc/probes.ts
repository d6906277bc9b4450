import * as AbiEvent from 'ox/AbiEvent';
import type { Call } from '../../domain/call.ts';
import { GatewayError } from '../../domain/errors.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { Hex } from '../../domain/uniswap/deployments.ts';
import { absent, type Probe, type ProbeResult, proved, unproved } from '../probe.ts';
import { NFT, V4 } from './abi.ts';
import { readBlock } from './blocks.ts';
import type { ChainReader } from './chain-reader.ts';
import { createLogs, type LogFilter } from './logs.ts';
import { createFailover } from './node/failover.ts';
import type { RpcNode } from './node/node.ts';
import { isRefusal } from './node/refusals.ts';
import { SOURCE } from './settings.ts';
import { createSnapshots } from './snapshot.ts';
import { quantity, toTopic } from './wire.ts';

const MAX_HEAD_AGE_MS = 5 * MINUTE_MS;
/** Enough to halve a range down to one block. */
const MAX_REQUESTS = 25;
/** Enough to tell a node that can search a wallet's history from one that cannot. */
const TRIED_RANGE = 1_000_000;

/** Each node is asked on its own, so that one which works cannot hide one that does not. */
export function probesOf({ deployment, clock }: ChainReader, node: RpcNode): Probe[] {
  const { v3PositionManager, v4PositionManager } = deployment;
  const alone = createFailover(clock, [node]);
  const logs = createLogs(clock, alone, MAX_REQUESTS);
  const firstNft = (address: Hex): LogFilter => ({
    address,
    topics: [AbiEvent.getSelector(NFT.Transfer), toTopic(0n), null, toTopic(1n)],
  });

  async function chainId(call: Call): Promise<ProbeResult> {
    return proved(String((await node.request('eth_chainId', [], quantity, call)).value));
  }

  async function headAge(call: Call): Promise<ProbeResult> {
    const { number, timeMs } = (await readBlock(node, 'latest', call)).value;
    const ageMs = Math.max(0, clock.now() - timeMs);
    const detail = `block ${number}, ${Math.round(ageMs / SECOND_MS)} s old`;
    if (ageMs <= MAX_HEAD_AGE_MS) return proved(detail);
    const message = `${node.server.label} is behind (${detail}). Check that the node in ${node.server.variable} is in sync.`;
    throw new GatewayError('UPSTREAM_UNAVAILABLE', message, { source: SOURCE });
  }

  async function contracts(call: Call): Promise<ProbeResult> {
    const snapshot = createSnapshots(alone)((await readBlock(node, 'latest', call)).value, call);
    return proved(`${(await snapshot.read(v4PositionManager.address, V4.nextTokenId)) - 1n} v4 positions minted`);
  }

  async function logRange(call: Call): Promise<ProbeResult> {
    const { number: to } = (await readBlock(node, 'latest', call)).value;
    const range = { from: Math.max(0, to - TRIED_RANGE + 1), to };
    const { value: window } = await logs.scan(firstNft(v4PositionManager.address), range, call).next();
    if (!window) return unproved('it refused every range that was tried');
    const blocks = window.to - window.from + 1;
    return window.from === range.from
      ? proved(`at least ${blocks} blocks`)
      : proved(`${blocks} blocks at a time, so old v4 positions and v3 histories take several queries to find`);
  }

  async function history(call: Call): Promise<ProbeResult> {
    const { address, firstBlock } = v3PositionManager;
    try {
      await logs.scan(firstNft(address), { from: firstBlock, to: firstBlock }, call).next();
      return proved(`it takes a request for the logs of block ${firstBlock}, where v3 positions begin`);
    } catch (error) {
      if (!isRefusal(error, 'history')) throw error;
      return absent(`it has no logs for block ${firstBlock}, so older positions will lack their history`);
    }
  }

  const checks = { 'chain id': chainId, 'head age': headAge, contracts, 'log range': logRange, history };
  return Object.entries(checks).map(([name, run]) => ({ name: `${node.server.name} ${name}`, run }));
}
