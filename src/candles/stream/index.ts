import type { Runtime } from '../../config/runtime.ts';
import { STREAM_LINGER_SECONDS, STREAM_MAX_UNREAD } from '../../config/stream-settings.ts';
import { type Call, ownCall } from '../../domain/call.ts';
import { GatewayError, SlowReaderError } from '../../domain/errors.ts';
import type { Interval } from '../../domain/grid.ts';
import { Mailbox } from '../../domain/mailbox.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { Store } from '../../store/store.ts';
import { noSuchInterval } from '../paging.ts';
import type { CandleHistory, CandleStream, CandleUpdate, Market } from '../types.ts';
import { type Channel, openChannel } from './channel.ts';
import type { Feed } from './feed.ts';
import { createLeases, type Lease } from './leases.ts';
import { backfillStart, loadOpening, startWith } from './opening.ts';
import { checkReplay, type Replay } from './replay-check.ts';

interface OwnMailbox {
  readonly mailbox: Mailbox<CandleUpdate>;
  /** Sends corrections of the replay, for as long as the mailbox is open. */
  follow(replay: Replay, caller: string): void;
}

/** Subscribers share a channel per market and interval, and channels share a feed per series and native interval. */
export function createCandleStream(runtime: Runtime, store: Store, history: CandleHistory): CandleStream {
  const { clock, vendorClocks, settings } = runtime;
  const capacity = settings.get(STREAM_MAX_UNREAD);
  const feeds = createLeases<Feed>(clock, 0);
  const channels = createLeases<Channel>(clock, settings.get(STREAM_LINGER_SECONDS) * SECOND_MS);
  let subscribers = 0;
  let isClosed = false;

  function nowAt({ series: [first] }: Market): number {
    return first ? vendorClocks.of(first.source).now() : clock.now();
  }

  function leaseChannel(market: Market, interval: Interval, call: Call): Promise<Lease<Channel>> {
    if (isClosed) throw shuttingDown();
    if (!market.intervals.includes(interval)) throw noSuchInterval(market, interval);
    return channels.acquire(
      `${interval}:${market.symbol}`,
      (lifetime) => openChannel({ runtime, store, history }, feeds, { market, interval }, lifetime),
      call,
    );
  }

  function openMailbox({ value: channel, release }: Lease<Channel>, fromMs = 0, status = false): OwnMailbox {
    let checking: AbortController | undefined;
    let isOpen = true;
    const mailbox = new Mailbox<CandleUpdate>({
      capacity,
      overflowError,
      replaces,
      onClose() {
        isOpen = false;
        checking?.abort();
        subscribers--;
        remove();
        release();
      },
    });
    const remove = channel.add({ mailbox, fromMs, status });
    subscribers++;
    return {
      mailbox,
      follow(replay, caller) {
        if (!isOpen || replay.page.freshUntilMs === Number.POSITIVE_INFINITY) return;
        checking = new AbortController();
        const call = { ...ownCall(checking.signal), onBehalfOf: () => [caller] };
        checkReplay(history, clock, replay, call, (change) => mailbox.push(channel.updateOf(change))).catch(
          (error: unknown) => mailbox.fail(error),
        );
      },
    };
  }

  return {
    async subscribe({ market, interval, fromMs: askedFromMs, status }, call) {
      const fromMs =
        askedFromMs === undefined ? undefined : backfillStart(market, interval, askedFromMs, nowAt(market));
      const lease = await leaseChannel(market, interval, call);
      let own: OwnMailbox | undefined;
      try {
        own = openMailbox(lease, fromMs, status);
        const opening = await loadOpening(history, lease.value, { market, interval, fromMs, status }, call);
        call.signal.throwIfAborted();
        if (opening.replay) own.follow(opening.replay, call.caller);
        startWith(own.mailbox, opening);
        return own.mailbox;
      } catch (error) {
        own?.mailbox.fail(error);
        lease.release();
        throw error;
      }
    },
    stats: () => ({ subscribers, feeds: feeds.size() }),
    close() {
      isClosed = true;
      channels.close(shuttingDown());
      feeds.close(shuttingDown());
    },
  };
}

function replaces(unread: CandleUpdate, next: CandleUpdate): boolean {
  if (unread.kind === 'STATUS' || next.kind === 'STATUS') return false;
  return !unread.candle.closed && unread.candle.openTimeMs === next.candle.openTimeMs;
}

function overflowError(): Error {
  return new SlowReaderError('Subscribe again with `from` set to the open time of the last candle that you have.');
}

function shuttingDown(): GatewayError {
  return new GatewayError('UPSTREAM_UNAVAILABLE', 'The gateway is shutting down. Subscribe again with `from`.');
}
