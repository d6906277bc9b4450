import type { Runtime } from '../../config/runtime.ts';
import { type OnchainRef, refKey } from '../../domain/address.ts';
import { GatewayError } from '../../domain/errors.ts';
import type { Warning } from '../../domain/provenance.ts';
import type { SourceName } from '../../domain/source-name.ts';
import { createViewers, type Viewers } from '../../domain/viewers.ts';
import type { SourceSet } from '../../sources/source.ts';
import type { Store } from '../../store/store.ts';
import { decodeMessage, encodeFailure, encodeReading, feedKey, type Mark } from './feed-message.ts';
import { type Audience, createAudience, type SwapTest, type SwapUpdate } from './swap-audience.ts';
import { swapProviders } from './swap-lists.ts';
import type { SwapMemory } from './swap-memory.ts';
import { pollSwaps } from './swap-poller.ts';
import type { SwapReading } from './swap-reading.ts';
import { createSwapTracker, type SwapChange } from './swap-tracker.ts';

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

function warningsOf({ cut, dropped, provenance: { source } }: SwapReading, change: SwapChange): Warning[] {
  const warnings: Warning[] = [];
  if (cut && !change.joined) {
    const message =
      'Swaps before this one were missed: more happened between two polls than could be read. Query `Pool.swaps`.';
    warnings.push({ code: 'GAP', message, source });
  }
  if (change.added.length === 0) return warnings;
  if (dropped) {
    const message = 'Swaps near this one could not be read and were left out, and a removal may go unnoticed.';
    warnings.push({ code: 'ROWS_DROPPED', message, source });
  }
  if (change.unconfirmed) {
    const message = 'This source lacks a swap that another reported earlier, which the chain may have dropped.';
    warnings.push({ code: 'INEXACT', message, source });
  }
  return warnings;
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
    const tracker = createSwapTracker(({ provenance }) => runtime.vendorClocks.of(provenance.source).now());
    let mark: Mark | undefined;

    function onMessage(text: string): void {
      const message = decodeMessage(text, mark);
      if (!message) {
        runtime.logger.error({ pool: refKey(pool) }, 'A message of a swap feed could not be read');
      } else if (message.type === 'failure') {
        const error = new GatewayError(message.code, message.message, { source: message.source });
        for (const audience of [...audiences.values()]) audience.fail(error);
      } else {
        const { reading, announced, latest } = message;
        mark = latest;
        const change = tracker.apply(reading, announced);
        memory.note(pool, change);
        const news = { ...change, provenance: reading.provenance, warnings: warningsOf(reading, change) };
        for (const audience of [...audiences.values()]) audience.send(news);
      }
    }

    const leave = store.feeds.join({
      key: feedKey(nameOf(pool, only), providers),
      hold: (publish) =>
        pollSwaps(
          runtime,
          { pool, providers, tracker, viewers },
          {
            onReading: (reading) => publish(encodeReading(reading, tracker.newIn(reading), mark)),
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
