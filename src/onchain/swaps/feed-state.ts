import type { Runtime } from '../../config/runtime.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import { SECOND_MS } from '../../domain/time.ts';
import { decodeMessage, encodeReading, type FeedMessage, type Mark, type Revision } from './feed-message.ts';
import type { SwapNews } from './swap-audience.ts';
import { blockOf } from './swap-order.ts';
import type { SwapReading } from './swap-reading.ts';
import { createSwapTracker, type SwapChange, type SwapTracker } from './swap-tracker.ts';

/** A first reading that comes later than this holds swaps which subscribers have been waiting for. */
const LATE_START_MS = 5 * SECOND_MS;
const KEPT_REVISIONS = 20;
const KEPT_READINGS = 200;

const MISSED =
  'Swaps or removals before this one were missed: more happened between two polls than could be read. ' +
  'Query `Pool.swaps`.';
const UNREADABLE = 'Swaps near this one could not be read and were left out, and a removal may go unnoticed.';
const UNCONFIRMED = 'This source lacks a swap that another reported earlier, which the chain may have dropped.';

/** What one replica knows of a pool's feed, whether it holds the feed or follows. No I/O. */
export interface FeedState {
  readonly tracker: SwapTracker;
  encode(reading: SwapReading): string;
  decode(text: string): FeedMessage | null;
  apply(message: Extract<FeedMessage, { type: 'swaps' }>): SwapNews;
}

function warningsOf({ dropped, provenance: { source } }: SwapReading, change: SwapChange, missed: boolean): Warning[] {
  const warnings: Warning[] = missed ? [{ code: 'GAP', message: MISSED, source }] : [];
  if (change.added.length === 0) return warnings;
  if (dropped) warnings.push({ code: 'ROWS_DROPPED', message: UNREADABLE, source });
  if (change.unconfirmed) warnings.push({ code: 'INEXACT', message: UNCONFIRMED, source });
  return warnings;
}

export function createFeedState({ clock, vendorClocks }: Runtime): FeedState {
  const joinedAtMs = clock.now();

  function startMs({ provenance: { source, indexedAtMs = 0 } }: SwapReading): number {
    const vendorClock = vendorClocks.of(source);
    // A chain whose blocks are dated in the future, as a test chain's are, cannot show what happened since a time.
    return indexedAtMs > vendorClock.now() + LATE_START_MS ? indexedAtMs : joinedAtMs + vendorClock.offsetMs();
  }
  const tracker = createSwapTracker(startMs);
  let mark: Mark | undefined;
  let newestBlock = 0;
  let revisions: readonly Revision[] = [];
  /** When each of the latest readings was fetched, and each that is known to have been lost. */
  let received: readonly number[] = [];

  return {
    tracker,
    encode: (reading) => encodeReading(reading, tracker.newIn(reading), mark, revisions),
    decode: (text) => decodeMessage(text, mark),
    apply(message) {
      const { reading } = message;
      const { provenance, fromBlock = Infinity } = reading;
      const isLateStart = mark === undefined && clock.now() - joinedAtMs >= LATE_START_MS;
      const isAwaited = (swap: SwapFacts): boolean =>
        message.announced.includes(swap) || (swap.timeMs ?? 0) > startMs(reading);
      const change = tracker.apply(reading, isLateStart ? reading.swaps.filter(isAwaited) : message.announced);
      const reachesBack = isLateStart ? !reading.swaps.every(isAwaited) : change.joined;
      const [oldestMs = Infinity] = received;
      // A later reading makes up for a lost one, unless that changed blocks on which it is not the last word.
      const lost = message.revisions.filter(
        ({ fetchedAtMs }) => fetchedAtMs > oldestMs && !received.includes(fetchedAtMs),
      );
      const missed =
        (reading.cut && !reachesBack) ||
        change.leavesOpen ||
        lost.some(({ block }) => block < fromBlock || reading.dropped || change.inDoubt);

      const block = Math.min(...[...change.added, ...change.removed].map(blockOf));
      if (block <= newestBlock)
        revisions = [...revisions, { fetchedAtMs: provenance.fetchedAtMs, block }].slice(-KEPT_REVISIONS);
      newestBlock = Math.max(
        newestBlock,
        Number(provenance.indexedToBlock ?? 0),
        ...reading.swaps.slice(0, 1).map(blockOf),
      );
      received = [...new Set([...received, provenance.fetchedAtMs, ...lost.map(({ fetchedAtMs }) => fetchedAtMs)])]
        .sort((a, b) => a - b)
        .slice(-KEPT_READINGS);
      mark = message.latest;
      return { ...change, provenance, warnings: warningsOf(reading, change, missed) };
    },
  };
}
