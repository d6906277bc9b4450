import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import type { Provenance, Sourced } from '../../domain/provenance.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { Hex } from '../../domain/uniswap/deployments.ts';
import { orUnknown } from '../shared/wire.ts';
import type { Failover } from './node/failover.ts';
import type { RpcNode } from './node/node.ts';
import { isOversized, isRefusal, RefusalError } from './node/refusals.ts';
import { address, hash, hexData, quantity, toQuantity } from './wire.ts';

export interface LogFilter {
  readonly address: Hex;
  /** Null is any value, and a list is any of its values. */
  readonly topics: readonly (Hex | readonly Hex[] | null)[];
}

/** Both bounds are inside it. */
export interface BlockRange {
  readonly from: number;
  readonly to: number;
}

export interface ScanRange extends BlockRange {
  /** A node that lacks block `to` answers a range with the logs that it has, but refuses this hash. */
  readonly toHash?: Hex;
}

const WireLog = z
  .object({
    address,
    topics: z.array(hash),
    data: hexData,
    blockNumber: quantity,
    blockHash: hash,
    transactionHash: hash,
    transactionIndex: quantity,
    logIndex: quantity,
    blockTimestamp: orUnknown(quantity),
    removed: orUnknown(z.boolean()),
  })
  // Some nodes send 0 for a time that they do not have.
  .transform(({ blockTimestamp, ...log }) => ({
    ...log,
    timeMs: blockTimestamp ? blockTimestamp * SECOND_MS : undefined,
  }));

const WireLogs = z.array(WireLog).transform((logs) => logs.filter(({ removed }) => !removed));

export type Log = z.infer<typeof WireLog>;

export interface LogWindow extends BlockRange {
  /** Oldest first. */
  readonly logs: readonly Log[];
  readonly provenance: Provenance;
}

export interface Logs {
  /**
   * Reads backwards from `to`, in windows that leave no gap. It ends early at its bound, which the last window's `from`
   * shows, and rejects with a `RefusalError` at a block whose logs no node gives.
   */
  scan(filter: LogFilter, range: ScanRange, call: Call): AsyncGenerator<LogWindow, void>;
}

/** Leaves an operation the time to answer with what was found. */
const MAX_SCAN_MS = 10 * SECOND_MS;
/** A node that caps ranges seldom allows more, so halving from millions of blocks would waste requests. */
const WIDEST_GUESS = 100_000;
/** Nodes that cap a reply mostly do so at 10,000 logs. Below this many there is room for more windows in a request. */
const FEW_LOGS = 1000;

/** How one scan reads from one node. */
interface Stride {
  /** Blocks in a window. */
  blocks: number;
  /** Windows in a request. */
  windows: number;
  /** Whether it was narrowed for too many logs, which may be no reason further back. */
  isCrowded?: boolean;
}

export function compareLogs(a: Log, b: Log): number {
  return a.blockNumber - b.blockNumber || a.logIndex - b.logIndex;
}

export async function readLogs(
  node: RpcNode,
  filter: LogFilter,
  { from, to }: BlockRange,
  call: Call,
): Promise<LogWindow> {
  const params = [{ ...filter, fromBlock: toQuantity(from), toBlock: toQuantity(to) }];
  const { value, provenance } = await node.request('eth_getLogs', params, WireLogs, call);
  const logs = value.filter(({ blockNumber }) => blockNumber >= from && blockNumber <= to).sort(compareLogs);
  return { from, to, logs, provenance };
}

/** Null from a node that cannot be asked by hash. */
function readByHash(node: RpcNode, filter: LogFilter, blockHash: Hex, call: Call): Promise<Sourced<Log[]> | null> {
  return node.request('eth_getLogs', [{ ...filter, blockHash }], WireLogs, call).catch((error: unknown) => {
    if (isRefusal(error) && !isRefusal(error, 'lag')) return null;
    throw error;
  });
}

function agrees({ logs, to }: LogWindow, byHash: readonly Log[]): boolean {
  const last = logs.filter(({ blockNumber }) => blockNumber === to);
  return last.length === byHash.length && last.every(({ blockHash }) => blockHash === byHash[0]?.blockHash);
}

/** Makes the next try smaller, or throws if that cannot help. */
function narrow(node: RpcNode, stride: Stride, { from, to }: BlockRange, error: unknown): void {
  const mayHelp = isRefusal(error) ? !isRefusal(error, 'lag', 'denied', 'method', 'rate') : isOversized(error);
  const blocks = to - from + 1;
  if (blocks === 1 && isRefusal(error, 'history')) node.firstLogBlock.set(to + 1);
  if (!mayHelp || blocks === 1) throw error;

  stride.blocks = Math.min(Math.ceil(blocks / 2), WIDEST_GUESS);
  stride.windows = 1;
  stride.isCrowded = isRefusal(error, 'size');
  // A cap on blocks holds for every filter. One on results does not, so it is not remembered.
  if (!isRefusal(error, 'range')) return;
  const { limit = blocks } = error.refusal;
  if (limit < blocks) stride.blocks = limit;
  node.maxLogRange.set(Math.min(node.maxLogRange.get(), stride.blocks));
}

/** One request's worth of windows at the top of the range. None if it only taught the stride. */
async function step(
  node: RpcNode,
  stride: Stride,
  filter: LogFilter,
  range: ScanRange,
  call: Call,
): Promise<LogWindow[]> {
  const first = Math.max(range.from, node.firstLogBlock.get());
  if (first > range.to) throw new RefusalError(node.server, { kind: 'history' });
  const blocks = Math.min(stride.blocks, node.maxLogRange.get());
  const ranges: BlockRange[] = [];
  for (let to = range.to; to >= first && ranges.length < stride.windows; to -= blocks) {
    ranges.push({ from: Math.max(first, to - blocks + 1), to });
  }

  const [results, byHash] = await Promise.all([
    Promise.allSettled(ranges.map((part) => readLogs(node, filter, part, call))),
    range.toHash && readByHash(node, filter, range.toHash, call),
  ]);
  if (ranges[0] && results[0]?.status === 'rejected') {
    narrow(node, stride, ranges[0], results[0].reason);
    return [];
  }
  const windows: LogWindow[] = [];
  for (const result of results) {
    if (result.status === 'rejected') break;
    windows.push(result.value);
  }
  if (windows[0] && byHash && !agrees(windows[0], byHash.value)) throw new RefusalError(node.server, { kind: 'lag' });

  const isWhole = windows.length === ranges.length;
  const isSparse = windows.every(({ logs }) => logs.length < FEW_LOGS);
  const isQuiet = windows.length === node.maxBatch.get() && windows.every(({ logs }) => logs.length === 0);
  if (stride.isCrowded && isQuiet) stride.blocks *= 4;
  stride.windows = isWhole && isSparse ? Math.min(stride.windows * 4, node.maxBatch.get()) : 1;
  return windows;
}

export function createLogs(clock: Clock, failover: Failover, maxRequests: number): Logs {
  return {
    async *scan(filter, range, call) {
      const strides = new Map<RpcNode, Stride>();
      const deadlineMs = clock.now() + MAX_SCAN_MS;
      let left = range;
      for (let requests = 0; left.to >= left.from && requests < maxRequests && clock.now() < deadlineMs; requests++) {
        const windows = await failover(call, (node) => {
          const stride = strides.get(node) ?? { blocks: Number.POSITIVE_INFINITY, windows: 1 };
          strides.set(node, stride);
          return step(node, stride, filter, left, call);
        });
        yield* windows;
        const reached = windows.at(-1)?.from;
        if (reached !== undefined) left = { from: range.from, to: reached - 1 };
      }
    },
  };
}
