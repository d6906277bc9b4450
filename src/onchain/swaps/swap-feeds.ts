import type { Runtime } from '../../config/runtime.ts';
import { type OnchainRef, refKey } from '../../domain/address.ts';
import { GatewayError } from '../../domain/errors.ts';
import type { SourceName } from '../../domain/source-name.ts';
import { createViewers, type Viewers } from '../../domain/viewers.ts';
import type { SourceSet } from '../../sources/source.ts';
import type { Store } from '../../store/store.ts';
import { encodeFailure, feedKey } from './feed-message.ts';
import { createFeedState } from './feed-state.ts';
import { type Audience, createAudience, type SwapTest, type SwapUpdate } from './swap-audience.ts';
import { swapProviders } from './swap-lists.ts';
import type { SwapMemory } from './swap-memory.ts';
import { pollSwaps } from './swap-poller.ts';

export interface SubscribeOptions {
  /** Whose share of the source's budget may pay for the polls. */
  readonly caller: string;
  /** Ask only this source. */
  readonly source?: SourceName;
  readonly removals?: boolean;
  /** Filters with one name are taken to be the same. */
  readonly filter?: { readonly name: string; readonly test: SwapTest };
}

export interface SwapFeeds {
  /** The pool's swaps from now on, oldest first. Subscribers with one filter get the same object for a swap. */
  subscribe(pool: OnchainRef, options: SubscribeOptions): AsyncIterableIterator<SwapUpdate>;
  /** Whether the pool has subscribers, and so is known to exist. */
  isWatched(pool: OnchainRef, source?: SourceName): boolean;
  stats(): { subscribers: number; feeds: number };
  close(): void;
}

interface Feed {
  readonly audiences: Map<string | undefined, Audience>;
  readonly viewers: Viewers;
  leave(): void;
}

const nameOf = (pool: OnchainRef, source?: SourceName): string => `${refKey(pool)}${source ? `:${source}` : ''}`;

export function createSwapFeeds(runtime: Runtime, store: Store, sources: SourceSet, memory: SwapMemory): SwapFeeds {
  const feeds = new Map<string, Feed>();
  const allAudiences = (): Audience[] => [...feeds.values()].flatMap(({ audiences }) => [...audiences.values()]);

  /**
   * The holder publishes whole readings, and every replica compares them with what it has passed on. So a lost message
   * is made up for by the next, two holders repeat nothing, and any replica can take over.
   */
  function join(pool: OnchainRef, only: SourceName | undefined, viewers: Viewers): Feed {
    const providers = swapProviders(sources, 'poolSwaps', pool, only);
    const audiences: Feed['audiences'] = new Map();
    const state = createFeedState(runtime);

    function onMessage(text: string): void {
      const message = state.decode(text);
      if (!message) {
        runtime.logger.error({ pool: refKey(pool) }, 'A message of a swap feed could not be read');
      } else if (message.type === 'failure') {
        const error = new GatewayError(message.code, message.message, { source: message.source });
        for (const audience of [...audiences.values()]) audience.fail(error);
      } else {
        const news = state.apply(message);
        memory.note(pool, news);
        for (const audience of [...audiences.values()]) audience.send(news);
      }
    }

    const leave = store.feeds.join({
      key: feedKey(nameOf(pool, only), providers),
      hold: (publish) =>
        pollSwaps(
          runtime,
          { pool, providers, tracker: state.tracker, viewers },
          {
            onReading: (reading) => publish(state.encode(reading)),
            onFailure: (failure) => publish(encodeFailure(failure)),
          },
        ),
      onMessage,
      onInterrupted: () => {},
    });
    return { audiences, viewers, leave };
  }

  return {
    subscribe({ chain, address }, { caller, source, removals = false, filter }) {
      const name = nameOf({ chain, address }, source);
      const viewers = feeds.get(name)?.viewers ?? createViewers();
      const stopViewing = viewers.add(caller);
      const feed = feeds.get(name) ?? join({ chain, address }, source, viewers);
      feeds.set(name, feed);
      const audience =
        feed.audiences.get(filter?.name) ??
        createAudience(filter?.test, () => {
          feed.audiences.delete(filter?.name);
          if (feed.audiences.size > 0) return;
          feeds.delete(name);
          feed.leave();
        });
      feed.audiences.set(filter?.name, audience);
      return audience.join(caller, removals, stopViewing);
    },
    isWatched: (pool, source) => feeds.has(nameOf(pool, source)),
    stats: () => ({ subscribers: allAudiences().reduce((sum, { size }) => sum + size(), 0), feeds: feeds.size }),
    close() {
      for (const audience of allAudiences()) audience.close();
    },
  };
}
