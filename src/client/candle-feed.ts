import type { Client } from './client.ts';
import { WickgateError } from './errors.ts';
import { type Candle, type HistoryPage, readHistory, type Series } from './history.ts';
import { followLiveEdge } from './live-edge.ts';
import { childOf, keepTrying } from './retry.ts';

export interface FeedOptions extends Series {
  /** How many candles to load at first, and with each `loadOlder`. Default 500. */
  readonly pageSize?: number;
}

/** `connecting`: history is there and the stream has not spoken yet. `failed` is final. */
export type FeedState = 'loading' | 'connecting' | 'live' | 'reconnecting' | 'failed';

export interface FeedListener {
  /** The whole series, after history was loaded or a candle other than the latest changed. */
  onReset?(candles: readonly Candle[]): void;
  /** The latest candle changed, or a later one began. Its time never goes back. */
  onLatest?(candle: Candle): void;
  /** `state`, `stale`, `error`, `provenance` or `warnings` changed. */
  onStatus?(): void;
}

export interface CandleFeed {
  /** Oldest first, one per open time. */
  readonly candles: readonly Candle[];
  readonly state: FeedState;
  /** The candles may be behind, because the gateway cannot reach their source or the feed has lost the gateway. */
  readonly stale: boolean;
  /** Why the feed is reconnecting or has failed, or why `loadOlder` failed. */
  readonly error: WickgateError | undefined;
  /** Of the latest history read. */
  readonly provenance: HistoryPage['provenance'];
  readonly warnings: HistoryPage['warnings'];
  readonly hasOlder: boolean;
  /** Puts a page of older candles in front. Calls that overlap share one request. It never rejects: see `error`. */
  loadOlder(): Promise<void>;
  /** Returns a function that removes the listener. */
  listen(listener: FeedListener): () => void;
  close(): void;
}

type Status = Pick<CandleFeed, 'state' | 'stale' | 'error' | 'provenance' | 'warnings'>;

/** A series that joins history and the stream, and stays whole across lost connections and gateway restarts. */
export function createCandleFeed(client: Client, { market, interval, pageSize = 500 }: FeedOptions): CandleFeed {
  const lifetime = childOf(client.closed);
  const { signal } = lifetime;
  const listeners = new Set<FeedListener>();
  let candles: Candle[] = [];
  let olderCursor: string | null = null;
  let loadingOlder: Promise<void> | undefined;

  function report(change: Partial<Status>): void {
    Object.assign(feed, change);
    for (const listener of listeners) listener.onStatus?.();
  }

  function reset(series: Candle[]): void {
    candles = series;
    for (const listener of listeners) listener.onReset?.(candles);
  }

  function prepend({ nodes, pageInfo, warnings }: HistoryPage): void {
    olderCursor = pageInfo.hasPreviousPage && pageInfo.startCursor !== olderCursor ? pageInfo.startCursor : null;
    const firstTime = candles[0]?.openTime;
    reset([...nodes.filter(({ openTime }) => firstTime === undefined || openTime < firstTime), ...candles]);
    report({ warnings });
  }

  function onCandle(candle: Candle, isLatest: boolean): void {
    const index = candles.findLastIndex(({ openTime }) => openTime < candle.openTime) + 1;
    // What lies before the loaded part is left to `loadOlder`, or the series would have a hole.
    if (index === 0 && olderCursor !== null && candles[0] && candle.openTime < candles[0].openTime) return;
    candles.splice(index, candles[index]?.openTime === candle.openTime ? 1 : 0, candle);
    if (isLatest) for (const listener of listeners) listener.onLatest?.(candle);
    else reset(candles);
  }

  function onError(error: WickgateError): void {
    report({ error, stale: candles.length > 0, state: error.retryable ? 'reconnecting' : 'failed' });
  }

  async function start(): Promise<void> {
    const page = await readHistory(client, { market, interval, last: pageSize }, signal);
    prepend(page);
    const onPage = ({ provenance }: HistoryPage): void =>
      report({ provenance, state: 'connecting', stale: provenance.some(({ stale }) => stale), error: undefined });
    const onLive = (stale: boolean): void => {
      if (feed.state !== 'live') report({ state: 'live', stale, error: undefined });
      else if (feed.stale !== stale) report({ stale });
    };
    onPage(page);
    followLiveEdge(client, { market, interval }, page, { onCandle, onPage, onLive, onError }, signal);
  }

  async function loadOlder(before: string): Promise<void> {
    try {
      prepend(await readHistory(client, { market, interval, last: pageSize, before }, signal));
      if (feed.state === 'live' && feed.error) report({ error: undefined });
    } catch (error) {
      if (error instanceof WickgateError) report({ error });
      else if (!signal.aborted) throw error;
    }
  }

  const feed: CandleFeed = {
    state: 'loading',
    stale: false,
    error: undefined,
    provenance: [],
    warnings: [],
    get candles() {
      return candles;
    },
    get hasOlder() {
      return olderCursor !== null;
    },
    async loadOlder() {
      if (olderCursor === null) return;
      loadingOlder ??= loadOlder(olderCursor).finally(() => {
        loadingOlder = undefined;
      });
      await loadingOlder;
    },
    listen(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    close() {
      lifetime.abort();
      listeners.clear();
    },
  };

  void keepTrying(start, { signal, onError });
  return feed;
}
