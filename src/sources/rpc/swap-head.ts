import { LRUCache } from 'lru-cache';
import type { Call } from '../../domain/call.ts';
import { sleep } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { SECOND_MS } from '../../domain/time.ts';
import { V2 } from './abi.ts';
import { type Block, MAX_LAG_BLOCKS } from './blocks.ts';
import type { ChainReader } from './chain-reader.ts';
import type { PoolIdentity } from './pool-identity.ts';
import { SOURCE } from './settings.ts';
import type { Snapshot } from './snapshot.ts';
import { type PoolEvent, priceState } from './swap-events.ts';
import { type FoundEvents, searchEvents } from './swap-search.ts';

/** At least this much of the chain's end is read again for every new block. */
const MIN_REREAD_MS = 30 * SECOND_MS;
/** The waits before a reply that falls short is asked for again. */
const LAG_WAITS_MS = [250, 750];
const KEPT_POOLS = 20_000;

/** A pool's newest events, up to the head, and proved to be the newest. */
export type ReadHeadEvents = (pool: PoolIdentity, head: Block, snapshot: Snapshot, call: Call) => Promise<FoundEvents>;

/**
 * A node that lags answers with the logs that it has, and no error. But the pool's price at the head is the one in its
 * newest event, so a reply whose newest event has another price has been cut short.
 */
export function createHeadEvents(reader: ChainReader): ReadHeadEvents {
  const step = Math.max(MAX_LAG_BLOCKS, Math.ceil(MIN_REREAD_MS / reader.deployment.blockMs));
  const foundAt = memoizeWeakly((_: Block) => new Map<string, FoundEvents>());
  /** Each pool's last proved state, and the block since which it has held. */
  const proved = new LRUCache<string, { state: string; block: number }>({ max: KEPT_POOLS });

  async function stateOf(pool: PoolIdentity, snapshot: Snapshot): Promise<string> {
    if (pool.version === 2) return priceState(...(await snapshot.read(pool.address, V2.getReserves)));
    return priceState((await reader.pools.slot0(pool, snapshot)).sqrtPriceX96);
  }

  async function attempt(pool: PoolIdentity, head: Block, state: string, call: Call): Promise<FoundEvents | undefined> {
    if (/^[0/]+$/.test(state)) return { events: [], reached: head.number, end: 'beginning' };
    // On a fixed grid, so that the page after this one stays the same for a while.
    const firstFrom = (Math.floor(head.number / step) - 1) * step;
    const last = proved.get(pool.address);
    const isQuiet = last?.state === state && last.block < firstFrom;
    const newest = (events: readonly PoolEvent[]): PoolEvent | undefined => events.find((event) => event.state);
    const isEnough = (events: readonly PoolEvent[], reached: number): boolean =>
      reached <= firstFrom && (isQuiet || newest(events) !== undefined);

    const found = await searchEvents(reader, pool, { to: head.number, toHash: head.hash, firstFrom, isEnough }, call);
    if (found.end instanceof Error && found.reached > head.number) throw found.end;
    const event = newest(found.events);
    if (event ? event.state !== state : found.end === 'exhausted') return undefined;
    proved.set(pool.address, { state, block: event?.log.blockNumber ?? found.reached - 1 });
    return found;
  }

  return async (pool, head, snapshot, call) => {
    const kept = foundAt(head).get(pool.address);
    if (kept) return kept;
    const state = await stateOf(pool, snapshot);
    for (const waitMs of [0, ...LAG_WAITS_MS]) {
      if (waitMs > 0) await sleep(reader.clock, waitMs, call.signal);
      const found = await attempt(pool, head, state, call);
      if (!found) continue;
      foundAt(head).set(pool.address, found);
      return found;
    }
    const message = `The ${reader.deployment.chain.name} node's logs lack this pool's latest swaps: it is behind. Try again shortly.`;
    throw new GatewayError('UPSTREAM_UNAVAILABLE', message, { source: SOURCE });
  };
}
