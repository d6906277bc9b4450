import type { Candle } from '../../domain/candle.ts';
import type { Stop } from '../../domain/clock.ts';
import { closeTimeOf, floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import type { CandleUpdate, Market } from '../types.ts';
import { type CrossCheck, createCrossCheck } from './cross-check.ts';
import { type EarlierBars, withEarlierBars } from './earlier-bars.ts';
import { type Feed, feedKey, openFeed, type StreamEnvironment } from './feed.ts';
import { createInitialCandle } from './initial-candle.ts';
import type { Leases, Lifetime } from './leases.ts';
import type { ReconcilerChange } from './reconciler.ts';
import type { Replay } from './replay-check.ts';
import { createSequence, type Recent } from './sequence.ts';
import { createSeriesReader, type NativeSeries } from './series-reader.ts';
import { readSettled } from './settled-candles.ts';
import { createSourceChoice } from './source-choice.ts';
import { createStreamWarnings, type StreamWarnings } from './stream-warnings.ts';
import { type CandleChange, createSubscribers, type Subscriber } from './subscribers.ts';

/** How often a channel is compared with history, while it has several sources or unconfirmed earlier bars. */
const REVIEW_PERIOD_MS = 2 * MINUTE_MS;

/** The updates of one market and interval, made once for all its subscribers, from whichever source serves it. */
export interface Channel {
  recent(): Recent;
  latest(): Candle | undefined;
  /** Whether `latest` is the feed's. Until then it is the one that `loadLast` has found, or one pushed since. */
  isLive(): boolean;
  /** The page with the last candle before all updates that are yet to be sent. */
  loadLast(): Promise<Replay>;
  /** Adds the present state of the source. */
  updateOf(change: CandleChange): CandleUpdate;
  /** Throws if the channel has ended. */
  add(subscriber: Subscriber): Stop;
}

interface Followed {
  readonly native: NativeSeries;
  readonly feed: Feed;
  readonly earlier: EarlierBars;
  readonly warnings: StreamWarnings;
}

/** Rejects if no source serves the market. Runs until `signal` aborts. */
export async function openChannel(
  environment: StreamEnvironment,
  feeds: Leases<Feed>,
  { market, interval }: { market: Market; interval: Interval },
  { signal, retire, call }: Lifetime,
): Promise<Channel> {
  const { history, runtime } = environment;
  const { clock, vendorClocks, logger, meter } = runtime;
  const grid = GRIDS[interval];
  const sources = createSourceChoice(history, market, interval);
  const subscribers = createSubscribers();
  const sequence = createSequence(market.symbol, interval);
  const initialCandle = createInitialCandle(environment, readLast, subscribers.send);
  const latest = (): Candle | undefined => sequence.latest() ?? initialCandle.latest();
  let current: (Followed & { stop: Stop }) | undefined;
  let crossCheck: CrossCheck | undefined;
  let isReviewing = false;
  let stopReviewTimer: Stop | undefined;
  let failure: unknown;

  async function readLast(): Promise<Replay> {
    const query = { market, interval, toMs: sequence.recent().fromMs, last: 1, expectsTrading: true };
    return { query, page: await readSettled(history, query, call('query')) };
  }

  function updateOf(change: CandleChange): CandleUpdate {
    return subscribers.updateOf({ warnings: current?.warnings.of(change.candle), ...change });
  }

  function takeChange({ native, feed, earlier, warnings }: Followed, feedChange: ReconcilerChange): void {
    const { source } = native.series;
    const change = earlier.holdBack(feedChange);
    subscribers.noteSource(feed.provenance(), latest());
    warnings.note(change);
    for (const { kind, candle } of sequence.apply(change)) {
      initialCandle.end();
      subscribers.send({ kind, candle, warnings: warnings.of(candle) });
      crossCheck?.noteSent(candle);
      if (kind !== 'LIVE' || !candle.closed || subscribers.count() === 0) continue;
      meter.streamLag(source, Math.max(0, vendorClocks.of(source).now() - closeTimeOf(grid, candle.openTimeMs)));
    }
  }

  async function follow(native: NativeSeries): Promise<void> {
    const { value: feed, release } = await feeds.acquire(
      feedKey(native),
      (lifetime) => openFeed(environment, native, lifetime),
      call('live'),
    );
    try {
      const reader = createSeriesReader(runtime, history, native);
      await withEarlierBars(feed, reader, interval, sequence.closedToMs(), call('live'), (earlier, state) => {
        signal.throwIfAborted();
        if (sources.hasAlternatives) crossCheck ??= createCrossCheck(history, market, interval, earlier.fromMs);
        sequence.restart(earlier.fromMs);
        switchTo(
          { native, feed, earlier, warnings: createStreamWarnings(grid, native, earlier.fromMs) },
          release,
          state,
        );
      });
    } catch (error) {
      release();
      throw error;
    }
  }

  /** Synchronous, so that no change of the feed falls between its state and the listener. */
  function switchTo(followed: Followed, release: Stop, state: ReconcilerChange): void {
    const { native, feed } = followed;
    const stopListening = feed.listen({
      onChange: (change) => takeChange(followed, change),
      onSettledPush(bar) {
        if (native.interval === interval) initialCandle.push(native, bar);
      },
      isWatched: subscribers.wantStatus,
      onOutage: review,
      onFailure(error) {
        failure = error;
        leaveFeed();
        void review();
      },
    });
    leaveFeed();
    current = {
      ...followed,
      stop() {
        stopListening();
        release();
      },
    };
    takeChange(followed, state);
    feed.replan();
  }

  function leaveFeed(): void {
    current?.stop();
    current = undefined;
  }

  /** Moves to the best source that works, which may be the present one. */
  async function followBest(): Promise<void> {
    const errors: unknown[] = [];
    for (const native of await sources.rank(call('live'))) {
      try {
        if (native !== current?.native) await follow(native);
        return;
      } catch (error) {
        errors.push(error);
      }
    }
    throw errors[0];
  }

  async function compareWithQuery(check: CrossCheck): Promise<void> {
    await followBest();
    if (!current) return;
    const { source, settleMs } = current.native.series;
    const toMs = Math.min(sequence.closedToMs() ?? 0, floorToGrid(grid, vendorClocks.of(source).now() - settleMs));
    const { differences, provenance } = await check.findDifferences(toMs, call('query'));
    for (const candle of differences) subscribers.send({ ...sequence.amend(candle), provenance });
  }

  async function review(): Promise<void> {
    if (isReviewing) return;
    isReviewing = true;
    try {
      if (crossCheck) await compareWithQuery(crossCheck);
      const followed = current;
      await followed?.earlier.confirm(call('query'), (change) => {
        if (followed === current) takeChange(followed, change);
      });
    } catch (error) {
      logger.debug({ market: market.symbol, err: error }, 'A streamed market could not be compared with history');
    }
    isReviewing = false;
    if (current) planReview();
    else end(failure);
  }

  function planReview(): void {
    stopReviewTimer?.();
    if (current && (sources.hasAlternatives || !current.earlier.isConfirmed()))
      stopReviewTimer = clock.after(REVIEW_PERIOD_MS, review);
  }

  function end(error: unknown): void {
    if (signal.aborted) return;
    failure = error;
    subscribers.fail(error);
    retire();
  }

  signal.addEventListener('abort', () => {
    leaveFeed();
    initialCandle.stop();
    stopReviewTimer?.();
    subscribers.fail(signal.reason);
  });
  await followBest();
  planReview();

  return {
    recent: sequence.recent,
    latest,
    updateOf,
    isLive: () => sequence.latest() !== undefined,
    loadLast: initialCandle.load,
    add(subscriber) {
      if (signal.aborted) throw failure ?? signal.reason;
      const remove = subscribers.add(subscriber);
      if (subscriber.status) current?.feed.replan();
      return remove;
    },
  };
}
