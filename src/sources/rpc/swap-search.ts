import type { Call } from '../../domain/call.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { Hex } from '../../domain/uniswap/deployments.ts';
import type { ChainReader } from './chain-reader.ts';
import { isRefusal, type RefusalError } from './node/refusals.ts';
import type { PoolIdentity } from './pool-identity.ts';
import { decodeEvents, eventFilter, type PoolEvent } from './swap-events.ts';

/** A busy pool must not be asked for a year at once, nor a quiet one minute by minute. So the range grows. */
const FIRST_SPAN_BLOCKS = 256;
const FEW_EVENTS = 10;
/** The bounds of one search at a node that caps its ranges. */
const MAX_WINDOWS = 200;
const MAX_SEARCH_MS = 8 * SECOND_MS;

export interface EventSearch {
  readonly to: number;
  readonly toHash?: Hex;
  /** Where the first range begins. */
  readonly firstFrom?: number;
  /** Asked after each range, with all events so far and the oldest block searched. */
  isEnough(events: readonly PoolEvent[], reached: number): boolean;
}

export interface FoundEvents {
  /** Newest first. */
  readonly events: readonly PoolEvent[];
  /** Every block from this one to `to` was searched. */
  readonly reached: number;
  /** `exhausted`: it reached Uniswap's first block without meeting the pool's beginning. */
  readonly end: 'enough' | 'beginning' | 'exhausted' | 'bound' | RefusalError;
}

/** Reads a pool's events backwards from a block. */
export async function searchEvents(
  { deployment, logs, clock }: ChainReader,
  pool: PoolIdentity,
  { to, toHash, firstFrom = to - FIRST_SPAN_BLOCKS + 1, isEnough }: EventSearch,
  call: Call,
): Promise<FoundEvents> {
  const { firstBlock } = { 2: deployment.v2Factory, 3: deployment.v3Factory, 4: deployment.v4PoolManager }[
    pool.version
  ];
  const filter = eventFilter(deployment, pool);
  const deadlineMs = clock.now() + MAX_SEARCH_MS;
  let events: readonly PoolEvent[] = [];
  let reached = to + 1;
  let windows = 0;

  async function search(): Promise<FoundEvents['end']> {
    for (let span = to - firstFrom + 1; reached > firstBlock; span *= events.length < FEW_EVENTS ? 8 : 2) {
      const range = {
        from: Math.max(firstBlock, reached - span),
        to: reached - 1,
        toHash: reached > to ? toHash : undefined,
      };
      for await (const window of logs.scan(filter, range, call)) {
        events = [...events, ...decodeEvents(pool, window.logs)];
        reached = window.from;
        if (events.some(({ isFirst }) => isFirst)) return 'beginning';
        if (isEnough(events, reached)) return 'enough';
        if (reached > firstBlock && (++windows === MAX_WINDOWS || clock.now() > deadlineMs)) return 'bound';
      }
      if (reached > range.from) return 'bound';
    }
    return 'exhausted';
  }

  const end = await search().catch((error: unknown) => {
    if (!isRefusal(error) || error.retryable) throw error;
    return error;
  });
  return { events, reached, end };
}
