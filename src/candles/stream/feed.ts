import type { Runtime } from '../../config/runtime.ts';
import { STREAM_SILENCE_SECONDS } from '../../config/stream-settings.ts';
import type { Bar, SourceBar } from '../../domain/candle.ts';
import type { Stop } from '../../domain/clock.ts';
import { GRIDS } from '../../domain/grid.ts';
import type { Provenance } from '../../domain/provenance.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { Store } from '../../store/store.ts';
import { problemOf } from '../odd-bars.ts';
import type { CandleHistory } from '../types.ts';
import { vendorTime, watchJumps } from '../vendor-time.ts';
import { createAlarm } from './alarm.ts';
import { decodeFeedMessage, encodeFeedMessage, FEED_FORMAT } from './feed-message.ts';
import type { Lifetime } from './leases.ts';
import { watchPings } from './pings.ts';
import { createReachability } from './reachability.ts';
import { createReadFailures } from './read-failures.ts';
import { createReadPlan, type FeedMode } from './read-plan.ts';
import { createReconciler, type ReconcilerChange } from './reconciler.ts';
import { createSeriesReader, type NativeSeries, type Reading } from './series-reader.ts';
import { type SocketWatch, watchSocket } from './socket-watch.ts';

/** A source that has not answered by then counts as out of reach, though the read goes on. */
const OVERDUE_MS = 8 * SECOND_MS;
/** Two replicas' estimates of the vendor's time differ by less than this. */
const HOLDER_LEAD_MS = 2 * SECOND_MS;

export interface StreamEnvironment {
  readonly runtime: Runtime;
  readonly store: Store;
  readonly history: CandleHistory;
}

export interface FeedListener {
  /** Also called when only the feed's provenance has changed. */
  onChange(change: ReconcilerChange): void;
  /** Whether any of its subscribers wants to hear of an outage. */
  isWatched(): boolean;
  /** A push for a period that has settled, which the feed itself leaves alone. */
  onSettledPush(bar: SourceBar): void;
  /** Reads keep failing. The feed goes on trying. */
  onOutage(): void;
  /** The feed has stopped for good. */
  onFailure(error: unknown): void;
}

/** The live bars of one series in one of its own intervals, in order and without a gap. */
export interface Feed {
  state(): ReconcilerChange;
  /** When the source was last heard, and whether it is out of reach now. */
  provenance(): Provenance;
  /** Call it when a listener's `isWatched` has become true. */
  replan(): void;
  /** Throws if the feed has stopped. */
  listen(listener: FeedListener): Stop;
}

export function feedKey({ series, interval }: NativeSeries): string {
  return `candles:${FEED_FORMAT}:${series.source}:${interval}:${series.id}`;
}

/** Rejects if the first read fails. Runs until `signal` aborts. */
export async function openFeed(
  { runtime, store, history }: StreamEnvironment,
  native: NativeSeries,
  { signal, retire, call }: Lifetime,
): Promise<Feed> {
  const { logger, simulated } = runtime;
  const { series, interval } = native;
  const vendorClock = runtime.vendorClocks.of(series.source);
  const clock = vendorTime(vendorClock, runtime.clock);
  const key = feedKey(native);
  const silenceMs = runtime.settings.get(STREAM_SILENCE_SECONDS) * SECOND_MS;
  const reader = createSeriesReader(runtime, history, native);
  const first = await reader.readUnsettled(call('live'));
  signal.throwIfAborted();

  const reconciler = createReconciler(GRIDS[interval], series, first.fromMs);
  const plan = createReadPlan(GRIDS[interval], series, silenceMs, reconciler);
  const alarm = createAlarm(clock, dueAtMs, readNext);
  const reachability = createReachability(clock, reconciler.isHoldingBack, announce);
  const failures = createReadFailures();
  const listeners = new Set<FeedListener>();
  const hasJumped = watchJumps(vendorClock);
  /** On our clock. */
  let heardAtMs = 0;
  let holding: { publish(message: string): void; socket?: SocketWatch } | undefined;
  let notedForming: Bar | undefined;
  let isReading = false;
  let failure: unknown;

  function mode(): FeedMode {
    if (!holding) return 'following';
    return holding.socket?.isReliable() ? 'pushed' : 'polled';
  }

  function isWatched(): boolean {
    for (const listener of listeners) if (listener.isWatched()) return true;
    return false;
  }

  function followClock(): void {
    if (!hasJumped()) return;
    reconciler.restartWaits(clock.now());
    plan.noteJump(clock.now());
  }

  function dueAtMs(): number {
    followClock();
    return plan.dueAtMs(mode(), isWatched());
  }

  function schedule(): void {
    if (!isReading && !signal.aborted) alarm.update();
  }

  function announce(): void {
    const change = reconciler.takeChange();
    const { closed, forming } = change;
    // History must not keep as final what only had to close.
    for (const bar of closed) {
      history.noteLive(series, interval, { ...bar, closed: !reconciler.isUnconfirmed(bar.openTimeMs) });
    }
    if (forming && forming !== notedForming) history.noteLive(series, interval, { ...forming, closed: false });
    notedForming = forming;
    for (const listener of listeners) listener.onChange(change);
    schedule();
  }

  function takePush(bar: SourceBar): void {
    // REST is asked about its period like about any other that was not pushed.
    if (problemOf(GRIDS[interval], bar)) return;
    followClock();
    const nowMs = clock.now();
    heardAtMs = runtime.clock.now();
    reachability.notePush();
    plan.notePush(nowMs);
    if (bar.openTimeMs < reconciler.settledToMs()) for (const listener of listeners) listener.onSettledPush(bar);
    else {
      const doubted = reconciler.push(bar, nowMs);
      if (doubted === 'a closed period') plan.noteDispute(nowMs);
      else if (doubted === 'the clock') plan.noteGap(nowMs);
    }
    announce();
  }

  function takeReading(reading: Reading): void {
    // The holder may have learnt of a jump that this replica has had no reply since.
    if (reading.asOfMs > clock.now() + HOLDER_LEAD_MS) vendorClock.reached(reading.asOfMs);
    followClock();
    heardAtMs = Math.min(reading.asOfMs, clock.now()) - vendorClock.offsetMs();
    reachability.noteReading();
    plan.noteReading(reading);
    if (reconciler.read(reading)) holding?.socket?.noteUnpushedTrading();
    announce();
  }

  function noteUnreachable(): void {
    holding?.publish(encodeFeedMessage({ unreachable: true }));
    reachability.noteFailure();
    announce();
  }

  function noteGap(): void {
    plan.noteGap(clock.now());
    schedule();
  }

  function noteHint(): void {
    plan.noteHint(clock.now());
    schedule();
  }

  async function readNext(): Promise<void> {
    const { range, urgent } = plan.next(clock.now());
    isReading = true;
    const stopWaiting = clock.after(OVERDUE_MS, noteUnreachable);
    try {
      const reading = await reader.read(range, call(urgent ? 'live' : 'query'));
      failures.noteSuccess();
      holding?.publish(encodeFeedMessage({ reading }));
      takeReading(reading);
    } catch (error) {
      if (!signal.aborted) takeFailure(error);
    }
    stopWaiting();
    isReading = false;
    schedule();
  }

  function takeFailure(error: unknown): void {
    const { isFinal, isFirst, callsForFailover, waitMs } = failures.judge(error);
    if (isFinal) {
      logger.warn({ feed: key, err: error }, 'A candle feed has ended');
      failure = error;
      retire();
      for (const listener of [...listeners]) listener.onFailure(error);
      return;
    }
    if (isFirst) logger.warn({ feed: key, err: error }, 'A candle feed cannot read its source, and will retry');
    plan.noteFailure(clock.now(), waitMs);
    noteUnreachable();
    if (callsForFailover) for (const listener of [...listeners]) listener.onOutage();
  }

  function hold(publish: (message: string) => void): Stop {
    const held: typeof holding = { publish };
    holding = held;
    held.socket = watchSocket(clock, series, interval, silenceMs, {
      onBar(bar) {
        publish(encodeFeedMessage({ push: bar }));
        takePush(bar);
      },
      onUp: noteGap,
      onDown: schedule,
    });
    schedule();
    return () => {
      held.socket?.stop();
      if (holding === held) holding = undefined;
    };
  }

  function onMessage(text: string): void {
    // The holder has already taken in what it published.
    if (holding || signal.aborted) return;
    const message = decodeFeedMessage(text);
    if (!message) {
      logger.warn({ feed: key }, "A candle feed cannot read another replica's message");
      noteGap();
    } else if ('push' in message) takePush(message.push);
    else if ('reading' in message) takeReading(message.reading);
    else noteUnreachable();
  }

  signal.addEventListener('abort', alarm.stop);
  signal.addEventListener('abort', reachability.stop);
  const { ping } = series;
  if (ping) {
    const watch = { ping: () => ping(call('live')), isWanted: isWatched, onChange: noteHint };
    signal.addEventListener('abort', watchPings(clock, watch));
  }
  takeReading(first);
  signal.addEventListener('abort', store.feeds.join({ key, hold, onMessage, onInterrupted: noteGap }));

  return {
    state: reconciler.state,
    provenance: () => ({
      source: series.source,
      fetchedAtMs: heardAtMs,
      stale: reachability.isStale(),
      simulated,
    }),
    replan: schedule,
    listen(listener) {
      if (signal.aborted) throw failure ?? signal.reason;
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}
