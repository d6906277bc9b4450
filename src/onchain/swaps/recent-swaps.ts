import { MAX_PAGE_SIZE } from '../../domain/page.ts';
import type { Provenance, Sourced, Warning } from '../../domain/provenance.ts';
import type { VendorPage } from '../../sources/shared/capabilities/onchain.ts';
import { isRejectedCursor } from '../lists/walk.ts';
import type { Trade } from './trade.ts';

/** An unbroken run of one pool's latest swaps. Never changed in place. */
export interface RecentSwaps {
  /** Newest first. */
  readonly trades: readonly Trade[];
  /** Of the reply that gave the newest trades. */
  readonly provenance: Provenance;
  /** What follows the oldest trade: a vendor's page, the end of its list, or trades that there is no room for. */
  readonly rest: { readonly cursor: string } | 'end' | 'full';
  /** That rows had to be left out, which stays true for as long as the run of recent swaps lives. */
  readonly dropped?: Warning;
}

export interface SwapPages {
  /** The most trades on a run of recent swaps. */
  readonly depth: number;
  page(cursor: string | null, size: number): Promise<Sourced<VendorPage<Trade>>>;
}

function extend(
  recent: RecentSwaps | undefined,
  { value, provenance, warnings }: Sourced<VendorPage<Trade>>,
): RecentSwaps {
  const known = new Set(recent?.trades.map(({ key }) => key));
  const fresh = value.rows.filter(({ key }) => !known.has(key) && known.add(key));
  return {
    trades: [...(recent?.trades ?? []), ...fresh],
    provenance: recent?.provenance ?? provenance,
    rest: value.next === null ? 'end' : { cursor: value.next },
    dropped: recent?.dropped ?? warnings?.find(({ code }) => code === 'ROWS_DROPPED'),
  };
}

/** Reads on from the run of recent swaps's end until `isDone`, within the depth. */
async function readOn(
  feed: SwapPages,
  start: RecentSwaps,
  isDone: (recent: RecentSwaps) => boolean,
): Promise<RecentSwaps> {
  // Counted in requests as well as in trades, in case a vendor's pages are short or repeat themselves.
  const maxPages = 2 * Math.ceil(feed.depth / MAX_PAGE_SIZE);
  let recent = start;
  for (let pages = 1; typeof recent.rest === 'object' && !isDone(recent); pages++) {
    if (recent.trades.length >= feed.depth || pages > maxPages) return { ...recent, rest: 'full' };
    recent = extend(recent, await feed.page(recent.rest.cursor, MAX_PAGE_SIZE));
  }
  return recent;
}

export function startRecentSwaps(firstPage: Sourced<VendorPage<Trade>>): RecentSwaps {
  return extend(undefined, firstPage);
}

/** Reads the newest swaps until they meet the run of recent swaps. Fresh rows replace the ones they overlap, which mends a reorg. */
export async function refreshRecentSwaps(feed: SwapPages, held: RecentSwaps | undefined): Promise<RecentSwaps> {
  const head = startRecentSwaps(await feed.page(null, MAX_PAGE_SIZE));
  const newestHeld = held?.trades[0];
  if (!held || !newestHeld) return head;
  if (head.provenance.fetchedAtMs < held.provenance.fetchedAtMs) return held;

  const fresh = await readOn(feed, head, ({ trades }) => (trades.at(-1)?.timeMs ?? Infinity) < newestHeld.timeMs);
  const joint = held.trades.findIndex(({ key }) => key === fresh.trades.at(-1)?.key);
  if (joint < 0) return fresh;
  const trades = [...fresh.trades, ...held.trades.slice(joint + 1)];
  const dropped = fresh.dropped ?? held.dropped;
  if (trades.length <= feed.depth) return { ...fresh, trades, rest: held.rest, dropped };
  return { ...fresh, trades: trades.slice(0, feed.depth), rest: 'full', dropped };
}

/** Reads back until the run of recent swaps holds every swap from this time on, or can grow no more. */
export async function rewindRecentSwaps(feed: SwapPages, recent: RecentSwaps, fromMs: number): Promise<RecentSwaps> {
  const reaches = ({ trades }: RecentSwaps): boolean => (trades.at(-1)?.timeMs ?? Infinity) < fromMs;
  try {
    return await readOn(feed, recent, reaches);
  } catch (error) {
    if (!isRejectedCursor(error)) throw error;
    return readOn(feed, await refreshRecentSwaps(feed, undefined), reaches);
  }
}
