import type { OnchainRef } from '../../domain/address.ts';
import type { Call } from '../../domain/call.ts';
import { MAX_PAGE_SIZE } from '../../domain/page.ts';
import type { ReplyProvenance, Sourced, Warning } from '../../domain/provenance.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import type { PoolSwaps, SwapPage } from '../../sources/shared/capabilities/swaps.ts';
import type { Provider } from '../../sources/source.ts';
import { compareRanks } from '../lists/bookmark.ts';
import { isRejectedCursor } from '../lists/walk.ts';
import { swapFingerprint } from './swap-order.ts';
import { readingOf, readLatest, type SwapPages } from './swap-reading.ts';
import { createSwapTracker, type SwapTracker } from './swap-tracker.ts';
import { isBetweenSides, type PoolSides, type Trade, toTrade } from './trade.ts';

/** Beyond Ethereum's finality, for a source that does not say what is final. */
const REORG_REACH_MS = 20 * MINUTE_MS;

export interface SwapOrigin {
  readonly provider: Provider<PoolSwaps>;
  readonly pool: OnchainRef;
  readonly sides: PoolSides;
  /** The most trades to hold. */
  readonly depth: number;
}

/** An unbroken run of one pool's latest swaps. */
export interface RecentSwaps {
  /** Newest first. */
  readonly trades: readonly Trade[];
  /** They are all that there were from this time on. */
  readonly wholeFromMs: number;
  /** No reorganisation can reach those before this time. */
  readonly finalToMs: number;
  /** Of the reply that gave the newest trades. */
  readonly provenance: ReplyProvenance;
  /** What follows the oldest trade: a vendor's page, the end of its list, or trades that there is no room for. */
  readonly rest: { readonly cursor: string } | 'end' | 'full';
  /** That rows had to be left out, which stays true until a reading from this block on lacks none. */
  readonly dropped?: { readonly warning: Warning; readonly fromBlock: number };
  /** Whether one of them has gone from the source's list, which the next reading will confirm or not. */
  readonly inDoubt?: boolean;
  /** That the source's search for older swaps stopped at its bound, and how far it went. */
  readonly bounded?: Warning;
  readonly tracker: SwapTracker;
}

const warningOf = ({ warnings }: Sourced<unknown>, wanted: Warning['code']): Warning | undefined =>
  warnings?.find(({ code }) => code === wanted);

/** Adds a page's trades, wherever they belong. */
function merge(
  { provider, sides }: SwapOrigin,
  recent: RecentSwaps,
  page: Sourced<SwapPage>,
  newFromBlock: number,
): RecentSwaps {
  const { source, label } = provider;
  const held = new Set(recent.trades.map(({ key }) => key));
  const fresh = page.value.rows
    .filter((swap) => !held.has(swapFingerprint(swap)) && held.add(swapFingerprint(swap)))
    .filter((swap) => isBetweenSides(swap, sides) && !recent.tracker.isRemoved(source, swap))
    .map((swap) => toTrade(swap, sides));
  const message = `Swaps for which ${label} gives no time or amounts are missing from these candles.`;
  const unmeasured: Warning | undefined = fresh.includes(null) ? { code: 'ROWS_DROPPED', message, source } : undefined;
  const warning = warningOf(page, 'ROWS_DROPPED') ?? unmeasured;
  const trades = [...recent.trades, ...fresh.filter((trade) => trade !== null)];
  return {
    ...recent,
    trades: trades.sort((a, b) => compareRanks(b.rank, a.rank) || (a.key < b.key ? 1 : -1)),
    dropped: warning
      ? { warning, fromBlock: Math.min(newFromBlock, recent.dropped?.fromBlock ?? Infinity) }
      : recent.dropped,
  };
}

/** Adds the page that follows the oldest trade. */
function extend(origin: SwapOrigin, recent: RecentSwaps, page: Sourced<SwapPage>): RecentSwaps {
  const { rows, next, searchedFrom } = page.value;
  const isWhole = next === null && origin.provider.capability.complete && !warningOf(page, 'TRUNCATED');
  // More swaps may share the second of the oldest one.
  const reachedMs = isWhole ? -Infinity : (searchedFrom?.timeMs ?? rows.at(-1)?.timeMs ?? Infinity) + 1;
  return {
    ...merge(origin, recent, page, 0),
    wholeFromMs: Math.min(recent.wholeFromMs, reachedMs),
    rest: next === null ? 'end' : { cursor: next },
    bounded: warningOf(page, 'SCAN_LIMIT'),
  };
}

/** By the source's own times. An empty list may be a passing fault, so nothing is final on its word. */
function finalToMsOf({ value, provenance }: Sourced<SwapPage>): number {
  const newestMs = value.rows[0]?.timeMs;
  if (provenance.stale) return -Infinity;
  return (
    value.finalToMs ?? (newestMs === undefined ? -Infinity : (provenance.indexedAtMs ?? newestMs) - REORG_REACH_MS)
  );
}

export function startRecentSwaps(origin: SwapOrigin, pages: SwapPages): RecentSwaps {
  const [head] = pages;
  const tracker = createSwapTracker(() => 0);
  tracker.apply(readingOf(pages, origin.provider.capability.complete));
  const { provenance } = head;
  const none: RecentSwaps = {
    trades: [],
    wholeFromMs: Infinity,
    finalToMs: finalToMsOf(head),
    provenance,
    rest: 'end',
    tracker,
  };
  return pages.reduce((recent, page) => extend(origin, recent, page), none);
}

/** Reads the newest swaps until they meet those that are held, and forgets those that the chain has dropped. */
export async function refreshRecentSwaps(
  origin: SwapOrigin,
  held: RecentSwaps | undefined,
  call: Call,
): Promise<RecentSwaps> {
  const { provider, pool, depth } = origin;
  if (!held || (held.trades.length === 0 && held.finalToMs === -Infinity)) {
    return startRecentSwaps(origin, [await provider.capability.page(pool, null, MAX_PAGE_SIZE, call)]);
  }
  const bounds = { pageSize: MAX_PAGE_SIZE, maxPages: Math.ceil(depth / MAX_PAGE_SIZE) };
  const { reading, pages } = await readLatest(provider.capability, pool, held.tracker, bounds, call);
  if (reading.fromBlock === undefined) {
    // An empty list after one with swaps is a passing fault, unless the source lets old swaps go.
    const isStale = provider.capability.complete;
    return { ...held, provenance: isStale ? { ...held.provenance, stale: true } : reading.provenance };
  }
  const { removed, joined, inDoubt } = held.tracker.apply(reading);
  if (!joined) return startRecentSwaps(origin, pages);

  const gone = new Set(removed.map(swapFingerprint));
  const isMended = reading.fromBlock <= (held.dropped?.fromBlock ?? 0);
  let recent: RecentSwaps = {
    ...held,
    trades: held.trades.filter(({ key }) => !gone.has(key)),
    provenance: furthest(reading.provenance, held.provenance),
    finalToMs: inDoubt ? held.finalToMs : Math.max(held.finalToMs, finalToMsOf(pages[0])),
    dropped: isMended ? undefined : held.dropped,
    inDoubt,
  };
  for (const page of pages) recent = merge(origin, recent, page, held.trades[0]?.rank[0] ?? 0);

  const firstLeftOut = recent.trades[depth];
  if (!firstLeftOut) return recent;
  const wholeFromMs = Math.max(recent.wholeFromMs, firstLeftOut.timeMs + 1);
  return { ...recent, trades: recent.trades.slice(0, depth), wholeFromMs, rest: 'full' };
}

/** A reply that lags takes nothing away from what an earlier one has shown. */
function furthest(fresh: ReplyProvenance, { indexedAtMs, indexedToBlock }: ReplyProvenance): ReplyProvenance {
  return (fresh.indexedAtMs ?? Infinity) < (indexedAtMs ?? 0) ? { ...fresh, indexedAtMs, indexedToBlock } : fresh;
}

async function readOn(origin: SwapOrigin, start: RecentSwaps, fromMs: number, call: Call): Promise<RecentSwaps> {
  const { provider, pool, depth } = origin;
  // Counted in requests as well as in trades, in case a vendor's pages are short or repeat themselves.
  const maxPages = 2 * Math.ceil(depth / MAX_PAGE_SIZE);
  let recent = start;
  for (let pages = 1; typeof recent.rest === 'object' && recent.wholeFromMs > fromMs; pages++) {
    if (recent.trades.length >= depth || pages > maxPages) return { ...recent, rest: 'full' };
    const page = await provider.capability.page(pool, recent.rest.cursor, MAX_PAGE_SIZE, call);
    const { rows, next, searchedFrom } = page.value;
    // A cursor promises rows, so their absence is not taken for the pool's beginning.
    if (rows.length === 0 && next === null && !searchedFrom) break;
    // Nor may a server that has not got as far as the oldest trade say what came before it.
    if ((page.provenance.indexedToBlock ?? Infinity) < (recent.trades.at(-1)?.rank[0] ?? 0)) break;
    recent.tracker.learn(provider.source, rows);
    recent = extend(origin, recent, page);
    if (recent.bounded) break;
  }
  return recent;
}

/** Reads back until every swap from this time on is held, or no more can be. */
export async function rewindRecentSwaps(
  origin: SwapOrigin,
  recent: RecentSwaps,
  fromMs: number,
  call: Call,
): Promise<RecentSwaps> {
  try {
    return await readOn(origin, recent, fromMs, call);
  } catch (error) {
    if (!isRejectedCursor(error)) throw error;
    return readOn(origin, await refreshRecentSwaps(origin, undefined, call), fromMs, call);
  }
}
