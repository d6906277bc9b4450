import type { Client } from './client.ts';
import type { WickgateError } from './errors.ts';
import { FeedUpdatesDocument } from './generated/operations.ts';
import { type Candle, type HistoryPage, isSameCandle, MAX_PAGE_SIZE, readHistory, type Series } from './history.ts';
import { keepTrying, untilEnded } from './retry.ts';

export interface LiveEdgeListener {
  /** A candle that is new or has changed. `isLatest` is false when a later one has already been given. */
  onCandle(candle: Candle, isLatest: boolean): void;
  /** History was read to catch up; its candles come through `onCandle`. */
  onPage?(page: HistoryPage): void;
  /** With each message of the stream. `stale` is true while the gateway cannot reach the source. */
  onLive?(stale: boolean): void;
  /** If the error is `retryable`, the edge resumes by itself. */
  onError(error: WickgateError): void;
}

/** A resume reads this many candles again, because any of them may have closed or been corrected meanwhile. */
const OVERLAP = 10;
/** Well inside the stream's limit on a replay. */
const MAX_REPLAY_PERIODS = 1000;

/**
 * Carries a series on from the end of a history page, until the signal aborts. After a lost connection it first reads
 * what it missed from history, however much that is, and then subscribes from there.
 */
export function followLiveEdge(
  client: Client,
  series: Series,
  start: HistoryPage,
  listener: LiveEdgeListener,
  signal: AbortSignal,
): void {
  const { market, interval } = series;
  let recent = start.nodes.slice(-OVERLAP);
  let readAtMs = readTimeOf(start);
  let caughtUp = true;

  function take(candle: Candle): void {
    const held = recent.find(({ openTime }) => openTime === candle.openTime);
    if (held && (isSameCandle(held, candle) || isEarlierState(candle, held))) return;
    recent = [...recent.filter((entry) => entry !== held), candle]
      .sort((a, b) => (a.openTime < b.openTime ? -1 : 1))
      .slice(-OVERLAP);
    listener.onCandle(candle, candle === recent.at(-1));
  }

  async function catchUp(): Promise<void> {
    // With no candle yet there is nothing to join, and the latest page will do.
    const from = recent[0]?.openTime;
    let after: string | null | undefined;
    do {
      const page = await readHistory(client, { market, interval, from, first: MAX_PAGE_SIZE, after }, signal);
      readAtMs = readTimeOf(page);
      listener.onPage?.(page);
      page.nodes.forEach(take);
      after = page.pageInfo.hasNextPage && page.pageInfo.endCursor !== after ? page.pageInfo.endCursor : null;
    } while (after);
  }

  /** The oldest candle that may still change; on a market that has long been quiet, not that far back. */
  function replayFromMs(): number {
    const candle = recent.find(({ closed }) => !closed) ?? recent.at(-1);
    if (!candle) return readAtMs;
    const openMs = Date.parse(candle.openTime);
    return Math.max(openMs, readAtMs - MAX_REPLAY_PERIODS * (Date.parse(candle.closeTime) - openMs));
  }

  async function attempt(progressed: () => void): Promise<void> {
    if (!caughtUp) await catchUp();
    caughtUp = false;
    await untilEnded(client, FeedUpdatesDocument, { market, interval, from: replayFromMs() }, signal, ({ data }) => {
      progressed();
      listener.onLive?.(data.candleUpdates.stale);
      take(data.candleUpdates.candle);
    });
  }

  void keepTrying(attempt, { signal, onError: listener.onError });
}

/** By the gateway's clock, since the browser's may be wrong. */
function readTimeOf({ provenance }: HistoryPage): number {
  const times = provenance.map(({ fetchedAt }) => Date.parse(fetchedAt));
  return times.length > 0 ? Math.min(...times) : Date.now();
}

/** A query and the stream can race. A candle never reopens, and its volume never shrinks while it forms. */
function isEarlierState(candle: Candle, held: Candle): boolean {
  if (candle.closed) return false;
  const traded = ({ volume, quoteVolume }: Candle): number => Number(volume ?? quoteVolume);
  return held.closed || traded(candle) < traded(held);
}
