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
import type { CandleSeries, CandleWindow, OnchainMarkets } from '../../sources/shared/capabilities/candles.ts';
import type { VendorPage } from '../../sources/shared/capabilities/onchain.ts';
import type { Capabilities, Provider } from '../../sources/source.ts';
import { findPool } from '../find.ts';
import { firstWithRows } from '../lists/hand-over.ts';
import { poolDecimals } from '../pool-state.ts';
import type { Reader } from '../reader.ts';
import {
  type RecentSwaps,
  refreshRecentSwaps,
  rewindRecentSwaps,
  type SwapPages,
  startRecentSwaps,
} from './recent-swaps.ts';
import { noteSwap, swapProviders } from './swap-lists.ts';
import { type PoolSides, type Trade, toBars, toTrade } from './trade.ts';

type SwapProvider = Provider<Capabilities['poolSwaps']>;

interface Origin {
  readonly provider: SwapProvider;
  readonly pool: OnchainRef;
  readonly sides: PoolSides;
}

/** Uniswap v1 is younger, and no other exchange's pools are older. */
const FIRST_SWAP_MS = Date.UTC(2018, 0, 1);
/** Beyond Ethereum's finality, so no reorg reaches a candle that is cached for good. */
const SETTLE_MS = 15 * MINUTE_MS;
/** One walk through the swaps serves any range, so a wide window costs no more than a narrow one. */
const PERIODS_PER_FETCH = 100_000;

export interface SwapCandles {
  open: OnchainMarkets['swapCandles'];
  cachedSwaps(): number;
}

export function createSwapCandles({ settings }: Runtime, readerFor: (call: Call) => Reader): SwapCandles {
  const depth = settings.get(SWAP_CANDLES_DEPTH);
  const recentByPool = new LRUCache<string, { recent: RecentSwaps; sides: PoolSides }>({
    maxSize: Math.max(settings.get(SWAP_CACHE_SIZE), depth + MAX_PAGE_SIZE),
    sizeCalculation: ({ recent }) => Math.max(1, recent.trades.length),
  });
  const turns = new Map<string, Promise<unknown>>();

  /** One caller at a time works on a run of recent swaps, so that the next finds what it needs already read. */
  function inTurn<T>(key: string, task: () => Promise<T>): Promise<T> {
    const turn = (turns.get(key) ?? Promise.resolve()).then(task, task);
    const leave = (): void => void (turns.get(key) === turn && turns.delete(key));
    turns.set(key, turn);
    turn.then(leave, leave);
    return turn;
  }

  function readRecentSwaps(origin: Origin, range: TimeRange, call: Call): Promise<RecentSwaps> {
    const { provider, pool, sides } = origin;
    const key = recentKey(provider, pool);
    const feed: SwapPages = {
      depth,
      page: async (cursor, size) => toTrades(origin, await provider.capability.page(pool, cursor, size, call)),
    };
    return inTurn(key, async () => {
      call.signal.throwIfAborted();
      const held = recentByPool.get(key)?.recent;
      const current = held && range.toMs + SETTLE_MS <= knownToMs(held) ? held : await refreshRecentSwaps(feed, held);
      recentByPool.set(key, { recent: current, sides });
      const recent = await rewindRecentSwaps(feed, current, range.fromMs);
      recentByPool.set(key, { recent, sides });
      return recent;
    });
  }

  function seriesOf(origin: Origin, inverse: boolean): CandleSeries {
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
      fetch: async (interval, range, call) =>
        windowOf(origin.provider, await readRecentSwaps(origin, range, call), GRIDS[interval], range, inverse),
    };
  }

  async function findOrigin(reader: Reader, pool: OnchainRef): Promise<Origin | null> {
    const providers = swapProviders(reader.sources, 'poolSwaps', pool);
    const [preferred] = providers;
    const sidesHeld = preferred && recentByPool.get(recentKey(preferred, pool))?.sides;
    if (preferred && sidesHeld) return { provider: preferred, pool, sides: sidesHeld };

    const { route: provider, value: reply } = await firstWithRows(
      providers,
      ({ capability }) => capability.page(pool, null, MAX_PAGE_SIZE, reader.call),
      // A stale answer is as good here: another source would make other candles of the same swaps.
      ({ value }) => ({ hasRows: value.rows.length > 0, stale: false }),
    );
    const [latest] = reply.value.rows;
    if (latest) noteSwap(reader, latest, reply.provenance);
    else if (!(await findPool(reader, pool, [['token0']]))) return null;

    const origin = { provider, pool, sides: await readSides(reader, pool, latest) };
    const key = recentKey(provider, pool);
    if (latest && !recentByPool.has(key))
      recentByPool.set(key, { recent: startRecentSwaps(toTrades(origin, reply)), sides: origin.sides });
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
  const token0 = await reader.pools.read(pool, 'token0');
  const decimals = await poolDecimals(reader, pool);
  if (token0 && (isWhole || decimals)) return { token0: token0.address, decimals };
  throw new GatewayError(
    'UNKNOWN_MARKET',
    "No source knows this pool's tokens and their decimals, so its swaps have no price. " +
      '`Pool.swaps` has the raw amounts.',
  );
}

function toTrades({ provider, sides }: Origin, reply: Sourced<VendorPage<SwapFacts>>): Sourced<VendorPage<Trade>> {
  const { rows, next } = reply.value;
  const trades = rows.flatMap((swap) => toTrade(swap, sides) ?? []);
  const warnings = [...(reply.warnings ?? [])];
  if (trades.length < rows.length) {
    const message = `Swaps for which ${provider.label} gives no time or amounts are missing from these candles.`;
    warnings.push({ code: 'ROWS_DROPPED', message, source: provider.source });
  }
  return { value: { rows: trades, next }, provenance: reply.provenance, warnings };
}

function knownToMs({ provenance }: RecentSwaps): number {
  return provenance.stale ? 0 : Math.min(provenance.indexedAtMs ?? Infinity, provenance.fetchedAtMs);
}

function windowOf(
  { source, label, capability }: SwapProvider,
  recent: RecentSwaps,
  grid: Grid,
  range: TimeRange,
  inverse: boolean,
): Sourced<CandleWindow> {
  const { trades, provenance, rest, dropped } = recent;
  const { indexedAtMs } = provenance;
  // More swaps may share the oldest one's second, so the first whole period opens after it.
  const isWhole = rest === 'end' && capability.complete;
  const wholeFromMs = isWhole ? -Infinity : ceilToGrid(grid, (trades.at(-1)?.timeMs ?? provenance.fetchedAtMs) + 1);
  const fromMs = Math.max(range.fromMs, wholeFromMs);
  const bars = toBars(
    trades.filter(({ timeMs }) => timeMs >= fromMs && timeMs < range.toMs).reverse(),
    grid,
    inverse,
  ).map((bar) =>
    indexedAtMs !== undefined && closeTimeOf(grid, bar.openTimeMs) > indexedAtMs ? { ...bar, closed: false } : bar,
  );

  const warnings: Warning[] = dropped ? [dropped] : [];
  const isCut = wholeFromMs > range.fromMs;
  if (isCut && rest === 'full') {
    const message =
      `These candles come from the latest ${trades.length} swaps at ${label}, ` +
      `which make none whole before ${formatTime(wholeFromMs)}.`;
    warnings.push({ code: 'SCAN_LIMIT', message, source });
  }
  return {
    value: { bars, knownFromMs: isCut ? wholeFromMs : undefined, knownToMs: indexedAtMs },
    provenance,
    warnings,
  };
}
