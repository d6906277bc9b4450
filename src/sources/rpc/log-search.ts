import { LRUCache } from 'lru-cache';
import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import { GatewayError, isUpstreamError } from '../../domain/errors.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { Hex } from '../../domain/uniswap/deployments.ts';
import type { Block, Blocks } from './blocks.ts';
import { type BlockRange, compareLogs, type Log, type LogFilter, type Logs } from './logs.ts';
import { SOURCE } from './settings.ts';

const KEPT_LOGS = 20_000;
/** One operation may search three times in a row: for a wallet's NFTs, for their mints, and for their histories. */
const MAX_MS_IN_ALL = 15 * SECOND_MS;

/** A search for the logs of some wallets, positions or pools, each of which is a value of one topic. */
export interface Search {
  readonly address: Hex;
  /** The topics before the one that holds the keys. */
  readonly topics: LogFilter['topics'];
  readonly keys: readonly Hex[];
  readonly from: number;
  readonly head: Block;
  /** Asked whenever more logs are in hand. True ends the search. */
  isEnough?(logs: readonly Log[]): boolean | Promise<boolean>;
}

export interface Findings {
  /** Oldest first. */
  readonly logs: readonly Log[];
  /** Every block from this one to the head was searched. */
  readonly reached: number;
  /** Whether that is all of the blocks that were asked for. */
  readonly isWhole: boolean;
  /** Why it could go no further, unless it was its own bound. */
  readonly failure?: GatewayError;
  /** For findings that the contracts' state contradicts. */
  forget(): void;
}

/** Remembers the settled blocks that it has searched for each key, so that the next search goes further back. */
export type LogSearch = (search: Search, call: Call) => Promise<Findings>;

interface Searched extends BlockRange {
  readonly logs: readonly Log[];
}

export function createLogSearch(clock: Clock, blocks: Blocks, reader: Logs): LogSearch {
  const memory = new LRUCache<string, Searched>({ maxSize: KEPT_LOGS, sizeCalculation: ({ logs }) => logs.length + 1 });
  const deadlineOf = memoizeWeakly((_: Block) => memoizeWeakly((_: Call) => clock.now() + MAX_MS_IN_ALL));

  /** What is known for all of the keys alike. */
  function recall(names: readonly string[], head: Block): Searched | undefined {
    const parts = names.flatMap((name) => memory.get(name) ?? []);
    const from = Math.max(...parts.map((part) => part.from));
    const to = Math.min(head.number, ...parts.map((part) => part.to));
    if (parts.length < names.length || from > to) return undefined;
    return { from, to, logs: parts.flatMap(({ logs }) => within(logs, { from, to })) };
  }

  return async ({ address, topics, keys, from, head, isEnough }, call) => {
    const filter = { address, topics: [...topics, keys.length === 1 ? (keys[0] ?? null) : keys] };
    const nameOf = (key: Hex): string => `${address} ${topics.join(' ')} ${key}`;
    const names = keys.map(nameOf);
    const known = recall(names, head);
    const deadlineMs = deadlineOf(head)(call);
    let logs: readonly Log[] = [];
    let reached = head.number + 1;
    let isDone = false;
    let failure: GatewayError | undefined;

    async function take(more: readonly Log[], downTo: number): Promise<void> {
      reached = downTo;
      if (more.length === 0) return;
      logs = [...more, ...logs];
      isDone = (await isEnough?.(logs)) ?? false;
    }

    async function scanDownTo(first: number): Promise<void> {
      const range = { from: first, to: reached - 1, toHash: reached > head.number ? head.hash : undefined };
      for await (const window of reader.scan(filter, range, call)) {
        await take(window.logs, window.from);
        if (isDone || clock.now() > deadlineMs) return;
      }
    }

    async function scan(): Promise<void> {
      if (known) {
        await scanDownTo(Math.max(from, known.to + 1));
        if (isDone || reached > known.to + 1) return;
        await take(known.logs, known.from);
      }
      if (!isDone) await scanDownTo(from);
    }

    const [settled] = await Promise.all([
      blocks.settled(head, call),
      scan().catch((error: unknown) => {
        if (!isUpstreamError(error)) throw error;
        failure = error;
      }),
    ]);

    // Asking again goes further.
    if (!isDone && reached > from) call.freshUntil?.(0);
    const searched = { from: reached, to: settled };
    for (const key of reached <= settled ? keys : []) {
      const own = logs.filter((log) => log.topics[topics.length] === key);
      memory.set(nameOf(key), { ...searched, logs: within(own, searched) });
    }
    return {
      logs: logs.toSorted(compareLogs),
      reached,
      isWhole: reached <= from,
      failure,
      forget() {
        for (const name of names) memory.delete(name);
      },
    };
  };
}

function within(logs: readonly Log[], { from, to }: BlockRange): Log[] {
  return logs.filter(({ blockNumber }) => blockNumber >= from && blockNumber <= to);
}

/** How far a search that fell short went, and why, as sentences. */
export function describeShortfall({ reached, failure }: Findings, head: Block): string {
  const extent =
    reached > head.number
      ? 'No logs could be searched'
      : `The logs were searched from block ${head.number} back to block ${reached}`;
  const bound =
    'The node caps its block range, and the search stopped at its bound (RPC_LOG_SEARCH_REQUESTS). Asking again goes further back.';
  return `${extent}. ${failure?.message ?? bound}`;
}

/** The error for something that a search did not find, although the contracts' state says that it is there. */
export function notFound(problem: string, findings: Findings, head: Block): GatewayError {
  const { isWhole, failure } = findings;
  if (isWhole) {
    const message = `${problem} The node is behind, or lacks old logs without saying so.`;
    return new GatewayError('UPSTREAM_UNAVAILABLE', message, { source: SOURCE });
  }
  const message = `${problem} ${describeShortfall(findings, head)}`;
  return new GatewayError(failure?.code ?? 'LIMIT_EXCEEDED', message, {
    source: SOURCE,
    retryable: failure?.retryable ?? true,
  });
}
