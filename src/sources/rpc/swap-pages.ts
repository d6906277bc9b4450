import { LRUCache } from 'lru-cache';
import type { Call } from '../../domain/call.ts';
import { badInput, GatewayError } from '../../domain/errors.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import type { Sourced, Warning } from '../../domain/provenance.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { Hex } from '../../domain/uniswap/deployments.ts';
import type { SwapPage } from '../shared/capabilities/swaps.ts';
import type { Block } from './blocks.ts';
import type { ChainReader } from './chain-reader.ts';
import type { PoolIdentity } from './pool-identity.ts';
import { SOURCE } from './settings.ts';
import type { SwapBlocks } from './swap-blocks.ts';
import { type PoolEvent, toSwap } from './swap-events.ts';
import { createHeadEvents } from './swap-head.ts';
import { type FoundEvents, searchEvents } from './swap-search.ts';

/** Where logs lack their time, each block of a page costs a call. */
const MAX_UNTIMED_SWAPS = 100;
const KEPT_EVENTS = 50_000;
const SETTLED_LIFETIME_MS = 10 * MINUTE_MS;
const UNSETTLED_LIFETIME_MS = 5 * SECOND_MS;

const NOT_UNISWAP: Warning = {
  code: 'TRUNCATED',
  message: 'Only the swaps of Uniswap v2, v3 and v4 are read from the chain, and this is not one of their pools.',
  source: SOURCE,
};

/** A page begins with a whole block, or after one of its logs. */
interface Start {
  readonly block: number;
  readonly logIndex?: number;
}

export function cursorOf({ block, logIndex }: Start): string {
  return logIndex === undefined ? `${block}` : `${block}:${logIndex}`;
}

function lostCursor(): GatewayError {
  return badInput('The swap at this cursor is no longer on the chain. Start again without it.');
}

function parseCursor(cursor: string): Start {
  const [, block, logIndex] = /^(\d{1,15})(?::(\d{1,9}))?$/.exec(cursor) ?? [];
  if (block === undefined) throw lostCursor();
  return { block: Number(block), logIndex: logIndex === undefined ? undefined : Number(logIndex) };
}

function after({ block, logIndex = Infinity }: Start, events: readonly PoolEvent[]): PoolEvent[] {
  return events.filter(({ log }) => log.blockNumber < block || log.logIndex < logIndex);
}

function shortfall({ reached, end }: FoundEvents): Warning[] {
  if (end === 'enough' || end === 'beginning') return [];
  const extent = `The node's logs were searched back to block ${reached}`;
  if (end === 'bound') {
    const message = `${extent}, where the search stopped at its bound. Older swaps take another request.`;
    return [{ code: 'SCAN_LIMIT', message, source: SOURCE }];
  }
  const reason = end === 'exhausted' ? "They lack the pool's beginning, so they may lack swaps too." : end.message;
  return [{ code: 'TRUNCATED', message: `${extent}. ${reason}`, source: SOURCE }];
}

export type SwapPages = (pool: Hex, cursor: string | null, size: number, call: Call) => Promise<Sourced<SwapPage>>;

/** The first page holds the chain's last few blocks, which is all that a poll needs. */
export function createSwapPages(reader: ChainReader, blocks: SwapBlocks): SwapPages {
  const { clock } = reader;
  const headEvents = createHeadEvents(reader);
  const older = new LRUCache<string, { found: FoundEvents; untilMs: number }>({
    maxSize: KEPT_EVENTS,
    sizeCalculation: ({ found }) => found.events.length + 1,
  });

  async function olderEvents(
    pool: PoolIdentity,
    start: Start,
    size: number,
    head: Block,
    call: Call,
  ): Promise<FoundEvents> {
    const key = `${pool.address} ${cursorOf(start)} ${size}`;
    const kept = older.get(key);
    if (kept && kept.untilMs > clock.now()) {
      call.freshUntil?.(kept.untilMs);
      return kept.found;
    }
    const to = start.block;
    if (to > head.number) {
      const message = `The node has not reached block ${to}. Try again shortly.`;
      throw new GatewayError('UPSTREAM_UNAVAILABLE', message, { source: SOURCE });
    }
    const isEnough = (events: readonly PoolEvent[]): boolean =>
      after(start, events).filter(({ swap }) => swap).length >= size;
    const [whole, settled] = await Promise.all([
      searchEvents(reader, pool, { to, isEnough }, call),
      reader.blocks.settled(head, call),
    ]);
    // Without the log that the cursor names, the node lags or the block was replaced.
    const isNamed = ({ log }: PoolEvent): boolean => log.blockNumber === start.block && log.logIndex === start.logIndex;
    if (start.logIndex !== undefined && whole.reached <= to && !whole.events.some(isNamed)) throw lostCursor();

    const found = { ...whole, events: after(start, whole.events) };
    const isSettled = to <= settled && found.end !== 'exhausted';
    const untilMs = clock.now() + (isSettled ? SETTLED_LIFETIME_MS : UNSETTLED_LIFETIME_MS);
    older.set(key, { found, untilMs });
    call.freshUntil?.(untilMs);
    return found;
  }

  async function toRows(pool: PoolFacts, events: readonly PoolEvent[], call: Call): Promise<SwapFacts[]> {
    const logs = new Map(events.map(({ log }) => [log.blockHash, log]));
    const timed = await Promise.all(
      [...logs].map(async ([hash, log]) => [hash, await blocks.timeOf(log, call)] as const),
    );
    const times = new Map(timed);
    return events.flatMap(({ log, swap }) => (swap ? [toSwap(pool, log, swap, times.get(log.blockHash) ?? 0)] : []));
  }

  async function toPage(
    pool: PoolFacts,
    found: FoundEvents,
    size: number,
    isHead: boolean,
    head: Block,
    call: Call,
  ): Promise<Omit<Sourced<SwapPage>, 'provenance'>> {
    const swaps = found.events.filter(({ swap }) => swap);
    const isTimed = swaps.every(({ log }) => log.timeMs !== undefined);
    const rows = await toRows(pool, swaps.slice(0, isTimed ? size : Math.min(size, MAX_UNTIMED_SWAPS)), call);
    const oldest = rows.at(-1);
    const knownMs = oldest?.timeMs ?? head.timeMs;
    if (oldest && rows.length < swaps.length) {
      const block = Number(oldest.blockNumber);
      const next = cursorOf({ block, logIndex: oldest.logIndex });
      return { value: { rows, next, searchedFrom: { block: block + 1, timeMs: knownMs } } };
    }

    const { reached, end } = found;
    if (end === 'beginning') return { value: { rows, next: null, searchedFrom: { block: 0, timeMs: 0 } } };
    // A poll has no use for the time of the block that it reached.
    const timeMs = (isHead && end === 'enough' ? undefined : await blocks.timeAt(reached, call)) ?? knownMs;
    const next = end === 'enough' || end === 'bound' ? cursorOf({ block: reached - 1 }) : null;
    return { value: { rows, next, searchedFrom: { block: reached, timeMs } }, warnings: shortfall(found) };
  }

  return async (address, cursor, size, call) => {
    const start = cursor === null ? undefined : parseCursor(cursor);
    const { value, provenance } = await reader.atHead(call, async (snapshot, head) => {
      const pool = await reader.pools.identify(address, head, snapshot, call);
      if (!pool) return { value: { rows: [], next: null }, warnings: [NOT_UNISWAP] };
      const [facts, found, finalToMs] = await Promise.all([
        reader.pools.describe(pool, snapshot),
        start ? olderEvents(pool, start, size, head, call) : headEvents(pool, head, snapshot, call),
        blocks.finalToMs(head, call),
      ]);
      const page = await toPage(facts, found, size, !start, head, call);
      return { ...page, value: { ...page.value, finalToMs } };
    });
    return { ...value, provenance };
  };
}
