import type { Runtime } from '../../config/runtime.ts';
import { STREAM_SILENCE_SECONDS } from '../../config/stream-settings.ts';
import { ownCall } from '../../domain/call.ts';
import type { Bar, SourceBar } from '../../domain/candle.ts';
import type { Stop } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import { floorToGrid, GRIDS } from '../../domain/grid.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { Store } from '../../store/store.ts';
import type { CandleHistory } from '../types.ts';
import { createAlarm } from './alarm.ts';
import { decodeFeedMessage, encodeFeedMessage, FEED_FORMAT } from './feed-message.ts';
import { createReadPlan, type FeedMode } from './read-plan.ts';
import { createReconciler, type Reading, type ReconcilerChange } from './reconciler.ts';
import { createSeriesReader, type NativeSeries } from './series-reader.ts';
import { type SocketWatch, watchSocket } from './socket-watch.ts';

/** From this many failed reads in a row, another source of the series is worth a try. */
const FAILURES_BEFORE_TROUBLE = 3;
/** One unreadable reply can be a proxy's error page. This many in a row will not pass. */
const MAX_UNREADABLE_REPLIES = 6;

export interface StreamEnvironment {
  readonly runtime: Runtime;
  readonly store: Store;
  readonly history: CandleHistory;
}

export interface FeedListener {
  onChange(change: ReconcilerChange): void;
  /** A push for a period that has settled, which the feed itself leaves alone. */
  onBygone(bar: SourceBar): void;
  /** Reads keep failing. The feed goes on trying. */
  onTrouble(): void;
  /** The feed has stopped for good. */
  onFailure(error: unknown): void;
}

/** The live bars of one series in one of its own intervals, in order and without a gap. */
export interface Feed {
  state(): ReconcilerChange;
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
  signal: AbortSignal,
  retire: Stop,
): Promise<Feed> {
  const { clock, logger } = runtime;
  const { series, interval } = native;
  const key = feedKey(native);
  const silenceMs = runtime.settings.get(STREAM_SILENCE_SECONDS) * SECOND_MS;
  const reader = createSeriesReader(clock, history, native);
  const first = await reader.readUnsettled(ownCall(signal, 'live'));
  signal.throwIfAborted();

  const reconciler = createReconciler(GRIDS[interval], series, first.fromMs);
  const plan = createReadPlan(GRIDS[interval], series, silenceMs, reconciler);
  const alarm = createAlarm(clock, () => plan.dueAtMs(mode()), readNext);
  const listeners = new Set<FeedListener>();
  let holding: { publish(message: string): void; socket?: SocketWatch } | undefined;
  let notedForming: Bar | undefined;
  let isReading = false;
  let failures = 0;
  let unreadable = 0;
  let failure: unknown;

  function mode(): FeedMode {
    if (!holding) return 'following';
    return holding.socket?.isReliable() ? 'pushed' : 'polled';
  }

  function schedule(): void {
    if (!isReading && !signal.aborted) alarm.update();
  }

  function announce(): void {
    const change = reconciler.takeChange();
    const { closed, forming } = change;
    for (const bar of closed) history.noteLive(series, interval, { ...bar, closed: true });
    if (forming && forming !== notedForming) history.noteLive(series, interval, { ...forming, closed: false });
    notedForming = forming;
    for (const listener of listeners) listener.onChange(change);
    schedule();
  }

  function takePush(bar: SourceBar): void {
    if (bar.openTimeMs !== floorToGrid(GRIDS[interval], bar.openTimeMs)) return;
    plan.notePush(clock.now());
    if (bar.openTimeMs < reconciler.settledToMs()) for (const listener of listeners) listener.onBygone(bar);
    else if (reconciler.push(bar, clock.now())) plan.noteDispute(clock.now());
    announce();
  }

  function takeReading(reading: Reading): void {
    plan.noteReading(reading);
    if (reconciler.read(reading)) holding?.socket?.noteUnpushedTrading();
    announce();
  }

  function noteGap(): void {
    plan.noteGap(clock.now());
    schedule();
  }

  async function readNext(): Promise<void> {
    const { range, urgent } = plan.next(clock.now());
    isReading = true;
    try {
      const reading = await reader.read(range, ownCall(signal, urgent ? 'live' : 'query'));
      failures = 0;
      unreadable = 0;
      holding?.publish(encodeFeedMessage({ reading }));
      takeReading(reading);
    } catch (error) {
      if (!signal.aborted) takeFailure(error);
    }
    isReading = false;
    schedule();
  }

  function takeFailure(error: unknown): void {
    const known = error instanceof GatewayError ? error : undefined;
    const isUnreadable = !known || known.code === 'UPSTREAM_BAD_RESPONSE';
    unreadable = isUnreadable ? unreadable + 1 : 0;
    if (isUnreadable ? unreadable >= MAX_UNREADABLE_REPLIES : !known.retryable) {
      logger.warn({ feed: key, err: error }, 'A candle feed has ended');
      failure = error;
      retire();
      for (const listener of [...listeners]) listener.onFailure(error);
      return;
    }
    plan.noteFailure(clock.now(), error, ++failures);
    if (failures === 1) logger.warn({ feed: key, err: error }, 'A candle feed cannot read its source, and will retry');
    if (failures >= FAILURES_BEFORE_TROUBLE) for (const listener of [...listeners]) listener.onTrouble();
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
    else takeReading(message.reading);
  }

  signal.addEventListener('abort', alarm.stop);
  takeReading(first);
  signal.addEventListener('abort', store.feeds.join({ key, hold, onMessage, onInterrupted: noteGap }));

  return {
    state: reconciler.state,
    listen(listener) {
      if (signal.aborted) throw failure ?? signal.reason;
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}
