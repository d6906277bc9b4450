import { type CandleFeed, createCandleFeed, type FeedOptions } from './candle-feed.ts';
import type { Client } from './client.ts';
import { createStore, LOADING, type Status, type Store } from './store.ts';

export interface CandlesSnapshot extends Status, Pick<CandleFeed, 'candles' | 'warnings' | 'hasOlder' | 'loadOlder'> {
  /** For `bindChart`, which redraws only the candle that changed. Undefined until the component has mounted. */
  readonly feed: CandleFeed | undefined;
}

export const LOADING_CANDLES: CandlesSnapshot = {
  ...LOADING,
  candles: [],
  warnings: [],
  hasOlder: false,
  loadOlder: async () => {},
  feed: undefined,
};

/** A candle feed as snapshots. The feed changes its array in place, which React would not notice. */
export function createCandleStore(client: Client, options: FeedOptions): Store<CandlesSnapshot> {
  const feed = createCandleFeed(client, options);
  const initial = { ...LOADING_CANDLES, feed, loadOlder: feed.loadOlder };
  const { store, signal, update } = createStore<CandlesSnapshot>(client, initial);

  function onCandles(): void {
    update({ candles: [...feed.candles], hasOlder: feed.hasOlder, loading: false });
  }

  function onStatus(): void {
    const { state, stale, error, warnings } = feed;
    update({ loading: store.snapshot.loading && state === 'loading', stale, error, warnings });
  }

  feed.listen({ onReset: onCandles, onLatest: onCandles, onStatus });
  signal.addEventListener('abort', feed.close);
  return store;
}
