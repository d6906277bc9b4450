import type { Clock, Stop } from '../../domain/clock.ts';
import { SlowReaderError } from '../../domain/errors.ts';
import { Mailbox, type Messages } from '../../domain/mailbox.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { Channels } from './channels.ts';
import type { FeedStart } from './feed.ts';
import { isUnchanged, type Ticker } from './ticker.ts';

const MESSAGE_GAP_MS = SECOND_MS;
/** Lets the changes that one reply or one burst of pushes brings go out in one message. */
const GATHER_MS = 50;

export type TickerUpdate = readonly Ticker[];

/** The subscribers of one list of markets. Those who are due the same tickers get the same object. */
export interface Watchlist {
  subscribe(onClose: () => void): Messages<TickerUpdate>;
  fail(error: Error): void;
}

interface Subscriber {
  readonly mailbox: Mailbox<TickerUpdate>;
  /** The whole list as its messages so far have shown it. */
  seen: TickerUpdate;
  /** Its first message is not in step with the list's others. */
  readonly quietUntilMs: number;
}

export function openWatchlist(
  clock: Clock,
  channels: Channels,
  markets: readonly FeedStart[],
  onEmpty: () => void,
): Watchlist {
  const subscribers = new Set<Subscriber>();
  const watches = markets.map((market) => channels.watch(market, scheduleSend));
  /** A market that is listed twice is in the first message twice, and in later ones once. */
  const positions = [...new Map(markets.map(({ symbol }, position) => [symbol, position])).values()];
  let current: TickerUpdate = [];
  let sentAtMs = Number.NEGATIVE_INFINITY;
  let stopTimer: Stop | undefined;

  function snapshot(): TickerUpdate {
    const tickers = watches.map((watch) => watch.latest());
    if (tickers.some((ticker, position) => ticker !== current[position])) current = tickers;
    return current;
  }

  function scheduleSend(): void {
    stopTimer ??= clock.after(
      Math.max(GATHER_MS, Math.min(MESSAGE_GAP_MS, sentAtMs + MESSAGE_GAP_MS - clock.now())),
      send,
    );
  }

  /** A reader who has not taken its last message is passed over, and later gets all that changed since in one. */
  function send(): void {
    stopTimer = undefined;
    const now = snapshot();
    const updateSince = differ(now, positions);
    let isAnyBehind = false;
    for (const subscriber of subscribers) {
      const update = updateSince(subscriber.seen);
      if (update.length > 0 && (clock.now() < subscriber.quietUntilMs || subscriber.mailbox.hasUnread())) {
        isAnyBehind = true;
        continue;
      }
      subscriber.seen = now;
      if (update.length === 0) continue;
      sentAtMs = clock.now();
      subscriber.mailbox.push(update);
    }
    if (isAnyBehind && subscribers.size > 0) scheduleSend();
  }

  function remove(subscriber: Subscriber): void {
    subscribers.delete(subscriber);
    if (subscribers.size > 0) return;
    stopTimer?.();
    for (const watch of watches) watch.stop();
    onEmpty();
  }

  return {
    subscribe(onClose) {
      const mailbox = new Mailbox<TickerUpdate>({
        capacity: 1,
        overflowError: () => new SlowReaderError('Subscribe again.'),
        onClose() {
          remove(subscriber);
          onClose();
        },
      });
      const subscriber: Subscriber = { mailbox, seen: snapshot(), quietUntilMs: clock.now() + MESSAGE_GAP_MS };
      subscribers.add(subscriber);
      mailbox.push(subscriber.seen);
      return mailbox;
    },
    fail(error) {
      for (const { mailbox } of [...subscribers]) mailbox.fail(error);
    },
  };
}

/** Gives the tickers that changed since an earlier state of the list, as one object for each set of them. */
function differ(now: TickerUpdate, positions: readonly number[]): (seen: TickerUpdate) => TickerUpdate {
  const bySeen = new Map<TickerUpdate, TickerUpdate>();
  const byPositions = new Map<string, TickerUpdate>();
  return (seen) => {
    const known = bySeen.get(seen);
    if (known) return known;
    const changed = positions.filter((position) => {
      const [before, after] = [seen[position], now[position]];
      return before && after && !isUnchanged(before, after);
    });
    const update = byPositions.get(changed.join()) ?? changed.flatMap((position) => now[position] ?? []);
    byPositions.set(changed.join(), update);
    bySeen.set(seen, update);
    return update;
  };
}
