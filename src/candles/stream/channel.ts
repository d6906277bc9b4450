import { ownCall } from '../../domain/call.ts';
import type { Bar, Candle } from '../../domain/candle.ts';
import type { Stop } from '../../domain/clock.ts';
import { closeTimeOf, floorToGrid, GRIDS, type Interval } from '../../domain/grid.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import type { CandleUpdate, Market } from '../types.ts';
import { type CrossCheck, createCrossCheck } from './cross-check.ts';
import { type Feed, feedKey, openFeed, type StreamEnvironment } from './feed.ts';
import { createInitialCandle } from './initial-candle.ts';
import type { Leases } from './leases.ts';
import type { ReconcilerChange } from './reconciler.ts';
import { createSequence, type Recent } from './sequence.ts';
import { createSeriesReader, type NativeSeries, tooFarBehind } from './series-reader.ts';
import { readSettled } from './settled-candles.ts';
import { createSourceChoice } from './source-choice.ts';
import { type CandleChange, createSubscribers, type Subscriber } from './subscribers.ts';

/** How often a market with several sources is compared with what a query gives. */
const REVIEW_PERIOD_MS = 2 * MINUTE_MS;

/** The updates of one market and interval, made once for all its subscribers, from whichever source serves it. */
export interface Channel {
  recent(): Recent;
  latest(): Candle | undefined;
  /** For when `latest` has none: the last candle before all updates that are yet to be sent. */
  loadLatest(): Promise<Candle | undefined>;
  /** Adds the present state of the source. */
  updateOf(change: CandleChange): CandleUpdate;
  /** Throws if the channel has ended. */
  add(subscriber: Subscriber): Stop;
}

/** Rejects if no source serves the market. Runs until `signal` aborts. */
export async function openChannel(
  environment: StreamEnvironment,
  feeds: Leases<Feed>,
  { market, interval }: { market: Market; interval: Interval },
  signal: AbortSignal,
  retire: Stop,
): Promise<Channel> {
  const { history, runtime } = environment;
  const { clock, logger, meter } = runtime;
  const grid = GRIDS[interval];
  const call = ownCall(signal, 'live');
  const sources = createSourceChoice(history, market, interval);
  const subscribers = createSubscribers();
  const sequence = createSequence(market.symbol, interval);
  const readLast = async (): Promise<Candle | undefined> =>
    (await readSettled(history, { market, interval, toMs: sequence.recent().fromMs, last: 1 }, ownCall(signal)))
      .candles[0];
  const initialCandle = createInitialCandle(environment, readLast, subscribers.send);
  const latest = (): Candle | undefined => sequence.latest() ?? initialCandle.latest();
  let current: { native: NativeSeries; feed: Feed; stop: Stop } | undefined;
  let crossCheck: CrossCheck | undefined;
  let isReviewing = false;
  let stopReviewTimer: Stop | undefined;
  let failure: unknown;

  function takeChange(feed: Feed, change: ReconcilerChange): void {
    const provenance = feed.provenance();
    subscribers.noteSource(provenance, latest());
    for (const update of sequence.apply(change)) {
      const { kind, candle } = update;
      initialCandle.end();
      subscribers.send(update);
      crossCheck?.noteSent(candle);
      if (kind !== 'LIVE' || !candle.closed || subscribers.count() === 0) continue;
      meter.streamLag(provenance.source, Math.max(0, clock.now() - closeTimeOf(grid, candle.openTimeMs)));
    }
  }

  async function follow(native: NativeSeries): Promise<void> {
    const { value: feed, release } = await feeds.acquire(
      feedKey(native),
      (feedSignal, retireFeed) => openFeed(environment, native, feedSignal, retireFeed),
      signal,
    );
    try {
      // The feed holds only unsettled bars. A rolled-up candle, or a change of source, needs those before them too.
      const reader = createSeriesReader(clock, history, native);
      const startMs = sequence.closedToMs() ?? floorToGrid(grid, feed.state().settledToMs);
      // Without its beginning a rolled-up candle would be wrong, so a query leaves it out too.
      const isCut = native.interval !== interval && (await reader.hides(interval, startMs, call));
      const wholeFromMs = isCut ? closeTimeOf(grid, startMs) : startMs;
      let settled: readonly Bar[] = [];
      let state = feed.state();
      for (let fromMs = wholeFromMs; fromMs < state.settledToMs; state = feed.state()) {
        const { bars, knownToMs, toMs } = await reader.read({ fromMs, toMs: state.settledToMs }, call);
        if (knownToMs < toMs) throw tooFarBehind(native.series);
        settled = settled.concat(bars);
        fromMs = toMs;
      }
      signal.throwIfAborted();
      if (sources.hasAlternatives) crossCheck ??= createCrossCheck(history, market, interval, startMs);
      sequence.restart(wholeFromMs);
      switchTo(native, feed, release, { ...state, closed: settled.concat(state.closed) });
    } catch (error) {
      release();
      throw error;
    }
  }

  /** Synchronous, so that no change of the feed falls between its state and the listener. */
  function switchTo(native: NativeSeries, feed: Feed, release: Stop, state: ReconcilerChange): void {
    const onChange = (change: ReconcilerChange): void => takeChange(feed, change);
    const stopListening = feed.listen({
      onChange,
      onBygone(bar) {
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
      native,
      feed,
      stop() {
        stopListening();
        release();
      },
    };
    onChange(state);
    feed.replan();
  }

  function leaveFeed(): void {
    current?.stop();
    current = undefined;
  }

  /** Moves to the best source that works, which may be the present one. */
  async function followBest(): Promise<void> {
    const errors: unknown[] = [];
    for (const native of await sources.rank(call)) {
      try {
        if (native !== current?.native) await follow(native);
        return;
      } catch (error) {
        errors.push(error);
      }
    }
    throw errors[0];
  }

  async function review(): Promise<void> {
    if (isReviewing) return;
    isReviewing = true;
    try {
      if (crossCheck) {
        await followBest();
        const { differences, provenance } = await crossCheck.findDifferences(sequence.recent().fromMs, ownCall(signal));
        for (const candle of differences) subscribers.send({ ...sequence.amend(candle), provenance });
      }
    } catch (error) {
      logger.debug({ market: market.symbol, err: error }, 'The sources of a streamed market could not be compared');
    }
    isReviewing = false;
    if (current) planReview();
    else end(failure);
  }

  function planReview(): void {
    stopReviewTimer?.();
    if (current && sources.hasAlternatives) stopReviewTimer = clock.after(REVIEW_PERIOD_MS, review);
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
    updateOf: subscribers.updateOf,
    loadLatest: initialCandle.load,
    add(subscriber) {
      if (signal.aborted) throw failure ?? signal.reason;
      const remove = subscribers.add(subscriber);
      if (subscriber.pushStatus) current?.feed.replan();
      return remove;
    },
  };
}
