import type { Client, Result } from './client.ts';
import type { WickgateError } from './errors.ts';
import { WatchlistUpdatesDocument, type WatchlistUpdatesSubscription } from './generated/operations.ts';
import { createStore, LOADING, type Status, type Store } from './store.ts';

export type Ticker = WatchlistUpdatesSubscription['tickerUpdates'][number] & {
  /** The symbol as it was asked for. `symbol` is the gateway's spelling of it. */
  readonly market: string;
  /** Why this market has no figures. */
  readonly error: WickgateError | undefined;
};

export interface TickersSnapshot extends Status {
  /** Empty while loading, and then one for each market, in the order asked. An unchanged ticker stays the same object. */
  readonly tickers: readonly Ticker[];
}

export const LOADING_TICKERS: TickersSnapshot = { ...LOADING, tickers: [] };

/** A live watchlist. A market that fails has its own `error` and `stale`, and leaves the store's alone. */
export function createTickerStore(client: Client, markets: readonly string[]): Store<TickersSnapshot> {
  const { store, signal, update } = createStore(client, { ...LOADING_TICKERS, loading: markets.length > 0 });
  if (markets.length === 0) return store;
  let isFirstMessage = true;

  function next({ data, errors }: Result<WatchlistUpdatesSubscription>): void {
    const rows = data.tickerUpdates.map((row, i) => ({ ...row, error: errors.find(({ path }) => path?.[1] === i) }));
    const changed = new Map(rows.map((row) => [row.symbol, row]));
    // Only the order of the first message tells which spelling became which symbol.
    const tickers = isFirstMessage
      ? rows.map((row, i) => ({ ...row, market: markets[i] ?? row.symbol }))
      : store.snapshot.tickers.map((held) => {
          const row = changed.get(held.symbol);
          return row ? { ...row, market: held.market } : held;
        });
    isFirstMessage = false;
    update({ tickers, loading: false, stale: tickers.some(({ stale, error }) => stale && !error), error: undefined });
  }

  function onError(error: WickgateError): void {
    const tickers = store.snapshot.tickers.map((held) => (held.stale ? held : { ...held, stale: true }));
    update({ tickers, loading: false, stale: tickers.length > 0, error });
  }

  function subscribed(): void {
    isFirstMessage = true;
  }

  const sink = { next, subscribed, interrupted: onError, end: onError };
  signal.addEventListener('abort', client.subscribe(WatchlistUpdatesDocument, { markets }, sink, { renew: true }));
  return store;
}
