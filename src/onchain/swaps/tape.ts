import { MAX_PAGE_SIZE } from '../../domain/page.ts';
import type { Provenance, Sourced, Warning } from '../../domain/provenance.ts';
import type { VendorPage } from '../../sources/capabilities/onchain.ts';
import { isRejectedCursor } from '../lists/walk.ts';
import type { Trade } from './trade.ts';

/** An unbroken run of one pool's latest swaps. Never changed in place. */
export interface Tape {
  /** Newest first. */
  readonly trades: readonly Trade[];
  /** Of the reply that gave the newest trades. */
  readonly provenance: Provenance;
  /** What follows the oldest trade: a vendor's page, the end of its list, or trades that there is no room for. */
  readonly rest: { readonly cursor: string } | 'end' | 'full';
  /** That rows had to be left out, which stays true for as long as the tape lives. */
  readonly dropped?: Warning;
}

export interface TapeFeed {
  /** The most trades on a tape. */
  readonly depth: number;
  page(cursor: string | null, size: number): Promise<Sourced<VendorPage<Trade>>>;
}

function extend(tape: Tape | undefined, { value, provenance, warnings }: Sourced<VendorPage<Trade>>): Tape {
  const known = new Set(tape?.trades.map(({ key }) => key));
  const fresh = value.rows.filter(({ key }) => !known.has(key) && known.add(key));
  return {
    trades: [...(tape?.trades ?? []), ...fresh],
    provenance: tape?.provenance ?? provenance,
    rest: value.next === null ? 'end' : { cursor: value.next },
    dropped: tape?.dropped ?? warnings?.find(({ code }) => code === 'ROWS_DROPPED'),
  };
}

/** Reads on from the tape's end until `isDone`, within the depth. */
async function readOn(feed: TapeFeed, start: Tape, isDone: (tape: Tape) => boolean): Promise<Tape> {
  // Counted in requests as well as in trades, in case a vendor's pages are short or repeat themselves.
  const maxPages = 2 * Math.ceil(feed.depth / MAX_PAGE_SIZE);
  let tape = start;
  for (let pages = 1; typeof tape.rest === 'object' && !isDone(tape); pages++) {
    if (tape.trades.length >= feed.depth || pages > maxPages) return { ...tape, rest: 'full' };
    tape = extend(tape, await feed.page(tape.rest.cursor, MAX_PAGE_SIZE));
  }
  return tape;
}

export function startTape(firstPage: Sourced<VendorPage<Trade>>): Tape {
  return extend(undefined, firstPage);
}

/** Reads the newest swaps until they meet the tape. Fresh rows replace the ones they overlap, which mends a reorg. */
export async function refreshTape(feed: TapeFeed, held: Tape | undefined): Promise<Tape> {
  const head = startTape(await feed.page(null, MAX_PAGE_SIZE));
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

/** Reads back until the tape holds every swap from this time on, or can grow no more. */
export async function rewindTape(feed: TapeFeed, tape: Tape, fromMs: number): Promise<Tape> {
  const reaches = ({ trades }: Tape): boolean => (trades.at(-1)?.timeMs ?? Infinity) < fromMs;
  try {
    return await readOn(feed, tape, reaches);
  } catch (error) {
    if (!isRejectedCursor(error)) throw error;
    return readOn(feed, await refreshTape(feed, undefined), reaches);
  }
}
