import { LRUCache } from 'lru-cache';
import { SWAP_CACHE_SIZE, SWAP_CANDLES_DEPTH } from '../../config/onchain-settings.ts';
import type { Runtime } from '../../config/runtime.ts';
import { type OnchainRef, refKey } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import { GatewayError } from '../../domain/errors.ts';
import { ceilToGrid, closeTimeOf, GRIDS, type Grid, INTERVALS } from '../../domain/grid.ts';
import { MAX_PAGE_SIZE } from '../../domain/page.ts';
import type { Sourced, Warning } from '../../domain/provenance.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import { formatTime, MINUTE_MS, type TimeRange } from '../../domain/time.ts';
import type { CandleSeries, CandleWindow } from '../../sources/shared/capabilities/candles.ts';
import { findPool } from '../find.ts';
import { firstWithRows } from '../lists/hand-over.ts';
import type { OnchainMarkets } from '../markets.ts';
import { poolDecimals } from '../pool-state.ts';
import type { Reader } from '../reader.ts';
import {
  type RecentSwaps,
  refreshRecentSwaps,
  rewindRecentSwaps,
  type SwapOrigin,
  startRecentSwaps,
} from './recent-swaps.ts';
import { noteSwap, swapProviders } from './swap-lists.ts';
import type { SwapMemory } from './swap-memory.ts';
import { type PoolSides, toBars } from './trade.ts';

type SwapProvider = SwapOrigin['provider'];

/** Uniswap v1 is younger, and no other exchange's pools are older. */
const FIRST_SWAP_MS = Date.UTC(2018, 0, 1);
/** The least time before a candle is cached for good. Its swaps must be final too. */
const SETTLE_MS = 15 * MINUTE_MS;
/** One walk through the swaps serves any range, so a wide window costs no more than a narrow one. */
const PERIODS_PER_FETCH = 100_000;

export interface SwapCandles {
  open: OnchainMarkets['swapCandles'];
  cachedSwaps(): number;
}

export function createSwapCandles(
  { settings }: Runtime,
  readerFor: (call: Call) => Reader,
  memory: SwapMemory,
): SwapCandles {
  const depth = settings.get(SWAP_CANDLES_DEPTH);
  const recentByPool = new LRUCache<string, { recent: RecentSwaps; sides: PoolSides }>({
    maxSize: Math.max(settings.get(SWAP_CACHE_SIZE), depth + MAX_PAGE_SIZE),
    sizeCalculation: ({ recent }) => Math.max(1, recent.trades.length),
  });
  const turns = new Map<string, Promise<unknown>>();

  /** One caller at a time works on a pool's swaps, so that the next finds what it needs already read. */
  function inTurn<T>(key: string, task: () => Promise<T>): Promise<T> {
    const turn = (turns.get(key) ?? Promise.resolve()).then(task, task);
    const leave = (): void => void (turns.get(key) === turn && turns.delete(key));
    turns.set(key, turn);
    turn.then(leave, leave);
    return turn;
  }

  function readRecentSwaps(origin: SwapOrigin, range: TimeRange, call: Call): Promise<RecentSwaps> {
    const { provider, pool, sides } = origin;
    const key = recentKey(provider, pool);
    return inTurn(key, async () => {
      call.signal.throwIfAborted();
      const held = recentByPool.get(key)?.recent;
      const current = held && range.toMs <= held.finalToMs ? held : await refreshRecentSwaps(origin, held, call);
      recentByPool.set(key, { recent: current, sides });
      const recent = await rewindRecentSwaps(origin, current, range.fromMs, call);
      recentByPool.set(key, { recent, sides });
      return recent;
    });
  }

  function seriesOf(origin: SwapOrigin, inverse: boolean): CandleSeries {
    const { source, capability } = origin.provider;
    return {
      source,
      id: `swaps:${refKey(origin.pool)}${inverse ? ':inverse' : ''}`,
      intervals: INTERVALS,
      pageSize: () => PERIODS_PER_FETCH,
      startsAtMs: FIRST_SWAP_MS,
      closeGraceMs: capability.refreshMs,
      settleMs: SETTLE_MS,
      refreshMs: capability.refreshMs,
      revisable: true,
      fetch: async (interval, range, call) =>
        windowOf(origin.provider, await readRecentSwaps(origin, range, call), GRIDS[interval], range, inverse),
    };
  }

  async function findOrigin(reader: Reader, pool: OnchainRef): Promise<SwapOrigin | null> {
    const providers = swapProviders(reader.sources, 'poolSwaps', pool).map(memory.corrected);
    const [preferred] = providers;
    const sidesHeld = preferred && recentByPool.get(recentKey(preferred, pool))?.sides;
    if (preferred && sidesHeld) return { provider: preferred, pool, sides: sidesHeld, depth };

    const { route: provider, value: reply } = await firstWithRows(
      providers,
      ({ capability }) => capability.page(pool, null, MAX_PAGE_SIZE, reader.call),
      // A stale answer is as good here: another source would make other candles of the same swaps.
      ({ value }) => ({ hasRows: value.rows.length > 0 || value.next !== null, stale: false }),
    );
    const [latest] = reply.value.rows;
    if (latest) noteSwap(reader, latest, reply.provenance);
    else if (!(await findPool(reader, pool, [['token0']]))) return null;

    const origin = { provider, pool, sides: await readSides(reader, pool, latest), depth };
    const key = recentKey(provider, pool);
    if (latest && !recentByPool.has(key))
      recentByPool.set(key, { recent: startRecentSwaps(origin, [reply]), sides: origin.sides });
    return origin;
  }

  return {
    async open({ chain, address }, inverse, call) {
      const origin = await findOrigin(readerFor(call), { chain, address });
      return origin && seriesOf(origin, inverse);
    },
    cachedSwaps: () => recentByPool.calculatedSize,
  };
}

function recentKey({ source }: SwapProvider, pool: OnchainRef): string {
  return `${source}:${refKey(pool)}`;
}

/** Decimals are needed only from a source that gives raw amounts. */
async function readSides(reader: Reader, pool: OnchainRef, sample: SwapFacts | undefined): Promise<PoolSides> {
  const isWhole = sample?.amountIn !== undefined && sample.amountOut !== undefined;
  const { token0, token1, extraTokens } = (await reader.pools.report(pool, ['token0'])) ?? {};
  const decimals = await poolDecimals(reader, pool);
  if (token0 && (isWhole || decimals))
    return { token0: token0.address, token1: extraTokens && token1?.address, decimals };
  throw new GatewayError(
    'UNKNOWN_MARKET',
    "No source knows this pool's tokens and their decimals, so its swaps have no price. " +
      '`Pool.swaps` has the raw amounts.',
  );
}

function windowOf(
  { source, label }: SwapProvider,
  recent: RecentSwaps,
  grid: Grid,
  range: TimeRange,
  inverse: boolean,
): Sourced<CandleWindow> {
  const { trades, provenance, rest, dropped, bounded, inDoubt } = recent;
  const { indexedAtMs } = provenance;
  const reachMs = Math.min(recent.wholeFromMs, (provenance.sourceTimeMs ?? provenance.fetchedAtMs) + 1);
  const wholeFromMs = reachMs === -Infinity ? reachMs : ceilToGrid(grid, reachMs);
  const fromMs = Math.max(range.fromMs, wholeFromMs);
  const bars = toBars(
    trades.filter(({ timeMs }) => timeMs >= fromMs && timeMs < range.toMs).reverse(),
    grid,
    inverse,
  ).map((bar) =>
    indexedAtMs !== undefined && closeTimeOf(grid, bar.openTimeMs) > indexedAtMs ? { ...bar, closed: false } : bar,
  );

  const warnings: Warning[] = dropped ? [dropped.warning] : [];
  if (inDoubt && range.toMs > recent.finalToMs) {
    const message = `${label} has changed its list of recent swaps, so the latest candles may yet be corrected.`;
    warnings.push({ code: 'INEXACT', message, source });
  }
  const isCut = wholeFromMs > range.fromMs;
  if (isCut && bounded) warnings.push({ ...bounded, message: `${bounded.message} Asking again later searches on.` });
  if (isCut && rest === 'full') {
    const message =
      `These candles come from the latest ${trades.length} swaps at ${label}, ` +
      `which make none whole before ${formatTime(wholeFromMs)}.`;
    warnings.push({ code: 'SCAN_LIMIT', message, source });
  }
  return {
    value: {
      bars,
      knownFromMs: isCut ? wholeFromMs : undefined,
      knownToMs: indexedAtMs,
      finalToMs: Math.max(0, recent.finalToMs),
    },
    provenance,
    warnings,
  };
}
