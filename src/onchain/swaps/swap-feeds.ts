import type { Runtime } from '../../config/runtime.ts';
import { type OnchainRef, refKey } from '../../domain/address.ts';
import type { Stop } from '../../domain/clock.ts';
import { GatewayError, SlowReaderError } from '../../domain/errors.ts';
import { createMailbox, type Mailbox } from '../../domain/mailbox.ts';
import type { Provenance, Warning } from '../../domain/provenance.ts';
import type { SourceSet } from '../../sources/source.ts';
import type { Store } from '../../store/store.ts';
import { compareRanks } from '../lists/bookmark.ts';
import { decodeMessage, encodeMessage, FEED_VERSION, type Mark, type SwapsMessage } from './feed-message.ts';
import { type Swap, swapProviders } from './swap-lists.ts';
import { countNewer, pollSwaps } from './swap-poller.ts';

export interface SwapUpdate {
  readonly swap: Swap;
  readonly provenance: Provenance;
  readonly warnings: readonly Warning[];
}

export interface SwapFeeds {
  /** The pool's swaps from now on, oldest first. Every subscriber gets the same object for a swap. */
  subscribe(pool: OnchainRef): AsyncIterableIterator<SwapUpdate>;
  stats(): { subscribers: number; feeds: number };
  close(): void;
}

interface Feed {
  readonly mailboxes: Set<Mailbox<SwapUpdate>>;
  readonly leave: Stop;
}

/** Room for two of the largest polls. */
const MAILBOX_CAPACITY = 4000;

function isAhead(a: Mark | undefined, b: Mark): boolean {
  if (!a || !b) return Boolean(a);
  const length = a.source === b.source ? undefined : 1;
  return compareRanks(a.rank?.slice(0, length) ?? [], b.rank ?? []) > 0;
}

/** The part of a message that this replica has not yet passed on, oldest first. */
function updatesAfter(mark: Mark | undefined, message: SwapsMessage): SwapUpdate[] {
  const { swaps, provenance, after } = message;
  const { source } = provenance;
  const count = mark === undefined ? -1 : countNewer(swaps, source, mark);
  const lostMessages = mark !== undefined && isAhead(after, mark);
  const warnings: Warning[] = [];
  if (count < 0 && (message.missed || lostMessages)) {
    const text =
      'Swaps before this one were missed: more happened between two polls than could be read. Query `Pool.swaps`.';
    warnings.push({ code: 'GAP', message: text, source });
  }
  if (message.dropped) {
    warnings.push({
      code: 'ROWS_DROPPED',
      message: 'Swaps near this one could not be read and were left out.',
      source,
    });
  }
  return (count < 0 ? swaps : swaps.slice(0, count))
    .toReversed()
    .map((swap, index) => ({ swap: { ...swap, source }, provenance, warnings: index === 0 ? warnings : [] }));
}

export function createSwapFeeds(runtime: Runtime, store: Store, sources: SourceSet): SwapFeeds {
  const feeds = new Map<string, Feed>();

  function join(pool: OnchainRef): Feed {
    const providers = swapProviders(sources, 'poolSwaps', pool);
    const mailboxes = new Set<Mailbox<SwapUpdate>>();
    // Every member keeps the mark, so that whichever takes over as holder goes on from it.
    let mark: Mark | undefined;

    function onMessage(text: string): void {
      const message = decodeMessage(text);
      if (!message) {
        runtime.logger.error({ pool: refKey(pool) }, 'A message of a swap feed could not be read');
      } else if (message.type === 'failure') {
        const error = new GatewayError(message.code, message.message, { source: message.source });
        for (const mailbox of [...mailboxes]) mailbox.fail(error);
      } else {
        const updates = updatesAfter(mark, message);
        if (mark === undefined || updates.length > 0) mark = message.latest;
        for (const update of updates) for (const mailbox of mailboxes) mailbox.push(update);
      }
    }

    const leave = store.feeds.join({
      key: `swaps:v${FEED_VERSION}:${refKey(pool)}`,
      hold: (publish) => pollSwaps(runtime, providers, pool, mark, (message) => publish(encodeMessage(message))),
      onMessage,
      // Each message names the swap that it follows, which shows whether any was lost.
      onInterrupted: () => {},
    });
    return { mailboxes, leave };
  }

  return {
    subscribe({ chain, address }) {
      const key = refKey({ chain, address });
      const feed = feeds.get(key) ?? join({ chain, address });
      feeds.set(key, feed);
      const mailbox: Mailbox<SwapUpdate> = createMailbox({
        capacity: MAILBOX_CAPACITY,
        overflowError: () => new SlowReaderError('Subscribe again, and query `Pool.swaps` for what was missed.'),
        onClose() {
          feed.mailboxes.delete(mailbox);
          if (feed.mailboxes.size > 0) return;
          feeds.delete(key);
          feed.leave();
        },
      });
      feed.mailboxes.add(mailbox);
      return mailbox.messages;
    },
    stats: () => ({
      subscribers: [...feeds.values()].reduce((sum, { mailboxes }) => sum + mailboxes.size, 0),
      feeds: feeds.size,
    }),
    close() {
      for (const { mailboxes } of [...feeds.values()])
        for (const { messages } of [...mailboxes]) void messages.return?.();
    },
  };
}
