import type { Call } from '../../domain/call.ts';
import { badInput, GatewayError } from '../../domain/errors.ts';
import type { Messages } from '../../domain/mailbox.ts';
import { MAX_SYMBOL_LENGTH } from '../../domain/market-symbol.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { Store } from '../../store/store.ts';
import { namesNoMarket } from '../no-market.ts';
import type { MarketSummary } from '../types.ts';
import { within } from '../within.ts';
import { createChannels } from './channels.ts';
import { type FeedParts, type FeedStart, failedReading } from './feed.ts';
import { createTickerViewers } from './viewers.ts';
import { openWatchlist, type TickerUpdate, type Watchlist } from './watchlist.ts';

/** A source that hangs holds back the first message no longer than this. Its markets follow when they can. */
const FIRST_MESSAGE_WAIT_MS = 8 * SECOND_MS;

export interface TickerStream {
  /** Rejects only if no symbol names a market. */
  subscribe(symbols: readonly string[], call: Call): Promise<Messages<TickerUpdate>>;
  stats(): { subscribers: number; feeds: number };
  close(): void;
}

export function createTickerStream(parts: FeedParts, store: Store, closed: AbortSignal): TickerStream {
  const { catalog, read } = parts;
  const { clock } = parts.runtime;
  const viewers = createTickerViewers();
  const channels = createChannels(parts, store, viewers, closed);
  const watchlists = new Map<string, Watchlist>();
  let subscribers = 0;

  async function startOf(typed: string, call: Call): Promise<FeedStart> {
    let market: MarketSummary | undefined;
    async function first(): Promise<FeedStart> {
      market = await catalog.summarize(typed, call);
      return { symbol: market.symbol, market, reading: channels.peek(market.symbol) ?? (await read(market, call)) };
    }
    function failed(error?: unknown): FeedStart {
      // One character too many keeps an overlong symbol wrong.
      const symbol = market?.symbol ?? typed.slice(0, MAX_SYMBOL_LENGTH + 1);
      // Later viewers start from this reading, and a rate limit may be this caller's own share.
      const isOwn = error instanceof GatewayError && error.code === 'UPSTREAM_RATE_LIMITED';
      return { symbol, market, reading: failedReading(symbol, isOwn ? undefined : error, clock.now()) };
    }
    return (await within(clock, FIRST_MESSAGE_WAIT_MS, first().catch(failed), undefined)) ?? failed();
  }

  return {
    async subscribe(symbols, call) {
      if (symbols.length === 0) throw badInput('`markets` is empty. Name at least one market.');
      const starts = await Promise.all(symbols.map((symbol) => startOf(symbol, call)));
      call.signal.throwIfAborted();
      if (closed.aborted) throw shuttingDown();
      const errors = starts.map(({ reading }) => reading.ticker.error);
      if (errors.every(namesNoMarket)) throw errors[0];

      const canonical = starts.map(({ symbol }) => symbol);
      const release = viewers.add(call.caller, canonical);
      const key = JSON.stringify(canonical);
      const watchlist = watchlists.get(key) ?? openWatchlist(clock, channels, starts, () => watchlists.delete(key));
      watchlists.set(key, watchlist);
      subscribers++;
      return watchlist.subscribe(() => {
        subscribers--;
        release();
      });
    },
    stats: () => ({ subscribers, feeds: channels.size() }),
    close() {
      for (const watchlist of [...watchlists.values()]) watchlist.fail(shuttingDown());
      channels.close();
    },
  };
}

function shuttingDown(): GatewayError {
  return new GatewayError('UPSTREAM_UNAVAILABLE', 'The gateway is shutting down. Subscribe again.');
}
