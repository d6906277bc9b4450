import { STREAM_LINGER_SECONDS } from '../../config/stream-settings.ts';
import { every, type Stop } from '../../domain/clock.ts';
import { MINUTE_MS, SECOND_MS } from '../../domain/time.ts';
import type { Store } from '../../store/store.ts';
import { type FeedParts, type FeedStart, holdFeed } from './feed.ts';
import { createPoller, type Poller } from './poller.ts';
import {
  asStale,
  decodeReading,
  encodeReading,
  isStale,
  isUnchanged,
  type Reading,
  storeKeyOf,
  type Ticker,
} from './ticker.ts';
import type { TickerViewers } from './viewers.ts';

/** A ticker that has not been confirmed for this long after it was due is marked stale, whatever the reason. */
const OVERDUE_MS = 2 * MINUTE_MS;
const OVERDUE_CHECK_MS = 5 * SECOND_MS;

/** One watchlist's hold on one market. */
export interface Watch {
  latest(): Ticker;
  readonly stop: Stop;
}

/** This replica's view of each watched market, whichever replica holds its feed. */
export interface Channels {
  /** What a new watcher of a market that is already watched starts from. */
  peek(symbol: string): Reading | undefined;
  watch(start: FeedStart, onChange: () => void): Watch;
  size(): number;
  close(): void;
}

interface Channel {
  reading: Reading;
  readonly listeners: Set<() => void>;
  leave?: Stop;
  stopLingering?: Stop;
}

export function createChannels(parts: FeedParts, store: Store, viewers: TickerViewers, closed: AbortSignal): Channels {
  const { clock, settings } = parts.runtime;
  const lingerMs = settings.get(STREAM_LINGER_SECONDS) * SECOND_MS;
  const channels = new Map<string, Channel>();
  const pollers = new Map<string, Poller>();
  let stopChecking: Stop | undefined;

  /** Markets with one prefix share requests and a budget. Those that were not resolved cost neither. */
  function pollerFor({ symbol, market }: FeedStart): Poller {
    const prefix = symbol.slice(0, Math.max(0, symbol.indexOf(':'))).toLowerCase();
    const kind =
      market || parts.sources.enabled.some(({ definition }) => definition.name.toLowerCase() === prefix) ? prefix : '';
    const poller = pollers.get(kind) ?? createPoller(clock, parts.sources, viewers.of, closed);
    pollers.set(kind, poller);
    return poller;
  }

  function take(channel: Channel, reading: Reading | undefined): void {
    if (!reading) return;
    const hasChanged = !isUnchanged(channel.reading.ticker, reading.ticker);
    channel.reading = reading;
    if (hasChanged) for (const listener of channel.listeners) listener();
  }

  function markOverdue(): void {
    for (const channel of channels.values()) {
      const { ticker, freshUntilMs } = channel.reading;
      if (!isStale(ticker) && clock.now() > freshUntilMs + OVERDUE_MS)
        take(channel, { ticker: asStale(ticker), freshUntilMs });
    }
  }

  function open(start: FeedStart): Channel {
    const channel: Channel = { reading: start.reading, listeners: new Set() };
    channels.set(start.symbol, channel);
    stopChecking ??= every(clock, OVERDUE_CHECK_MS, markOverdue);
    channel.leave = store.feeds.join({
      key: storeKeyOf(start.symbol),
      hold: (publish) =>
        holdFeed(parts, pollerFor(start), { ...start, reading: channel.reading }, (reading) =>
          publish(encodeReading(reading)),
        ),
      onMessage: (message) => take(channel, decodeReading(message)),
      // Each message is a whole ticker, and the holder repeats it.
      onInterrupted: () => {},
    });
    return channel;
  }

  function remove(symbol: string): void {
    const channel = channels.get(symbol);
    channels.delete(symbol);
    channel?.stopLingering?.();
    channel?.leave?.();
    if (channels.size > 0) return;
    stopChecking?.();
    stopChecking = undefined;
  }

  return {
    peek: (symbol) => channels.get(symbol)?.reading,
    watch(start, onChange) {
      const channel = channels.get(start.symbol) ?? open(start);
      channel.stopLingering?.();
      channel.listeners.add(onChange);
      return {
        latest: () => channel.reading.ticker,
        stop() {
          if (!channel.listeners.delete(onChange) || channel.listeners.size > 0 || closed.aborted) return;
          channel.stopLingering = clock.after(lingerMs, () => remove(start.symbol));
        },
      };
    },
    size: () => channels.size,
    close() {
      for (const symbol of [...channels.keys()]) remove(symbol);
    },
  };
}
