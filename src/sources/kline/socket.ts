import { z } from 'zod';
import type { Call } from '../../domain/call.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { Connection, ReconnectingSocket } from '../../upstream/socket.ts';
import type { BarListener, BarWatch } from '../shared/capabilities/candles.ts';
import { unixMs } from '../shared/wire.ts';
import type { SourceEnvironment } from '../source.ts';
import { SOURCE } from './envelope.ts';
import { type Frame, readFrame } from './frames.ts';
import { type SeriesId, seriesKey } from './naming.ts';

const HEARTBEAT_MS = 20 * SECOND_MS;
const STAMPED = z.object({ time: unixMs });

interface Watcher {
  readonly interval: string;
  readonly listener: BarListener;
  up: boolean;
}

/** The vendor holds one subscription for a pool and side, and each `subscribe` replaces its intervals. */
interface Subscription {
  readonly series: SeriesId;
  readonly watchers: Set<Watcher>;
  /** Only the answer to the latest command tells what the vendor holds. */
  commandId?: string;
}

export interface CandleSocket {
  /** The connection is open only while something is watched. */
  watch(series: SeriesId, interval: string, listener: BarListener): BarWatch;
  close(): void;
}

export function createCandleSocket(
  environment: SourceEnvironment,
  url: string,
  headers: Record<string, string>,
): CandleSocket {
  const subscriptions = new Map<string, Subscription>();
  let socket: ReconnectingSocket | undefined;
  let connection: Connection | undefined;
  let commands = 0;

  function command(type: string, data: object): { id: string; type: string; data: object } {
    return { id: String(++commands), type, data };
  }

  function subscribe(subscription: Subscription): void {
    const intervals = [...new Set([...subscription.watchers].map(({ interval }) => interval))];
    const message = command('subscribe', { ...subscription.series, intervals });
    subscription.commandId = message.id;
    connection?.send(message);
  }

  function setUp(watcher: Watcher, up: boolean): void {
    if (up && !watcher.up) watcher.listener.onUp();
    if (!up) watcher.listener.onDown();
    watcher.up = up;
  }

  function receive(frame: Frame): void {
    const all = [...subscriptions.values()];
    if (frame.kind === 'answer') {
      const answered = all.find(({ commandId }) => commandId === frame.id);
      // The vendor drops an interval that it does not know without an error.
      for (const watcher of answered?.watchers ?? []) setUp(watcher, frame.intervals.includes(watcher.interval));
      return;
    }
    const [owner, rival] = all.filter(({ series }) => frame.isOf(series));
    // One address can be a pool on two chains. A push that names no chain is then left to REST.
    if (!owner || rival) return;
    for (const { interval, listener } of owner.watchers) if (interval === frame.interval) listener.onBar(frame.bar);
  }

  function open(): ReconnectingSocket {
    return environment.socket({
      target: () => ({ url, headers }),
      heartbeatMs: HEARTBEAT_MS,
      ping: () => command('ping', {}),
      onOpen(opened) {
        connection = opened;
        for (const subscription of subscriptions.values()) subscribe(subscription);
      },
      onMessage(message) {
        const sentAtMs = STAMPED.safeParse(message).data?.time;
        if (sentAtMs !== undefined) environment.vendorClocks.of(SOURCE).reached(sentAtMs);
        const frame = readFrame(message);
        if (frame) receive(frame);
      },
      onDown() {
        connection = undefined;
        for (const { watchers } of subscriptions.values()) for (const watcher of watchers) setUp(watcher, false);
      },
    });
  }

  function close(): void {
    subscriptions.clear();
    socket?.close();
    socket = undefined;
    connection = undefined;
  }

  function leave(subscription: Subscription, watcher: Watcher): void {
    if (!subscription.watchers.delete(watcher)) return;
    // An empty list of intervals would subscribe to all of them.
    if (subscription.watchers.size > 0) {
      subscribe(subscription);
      return;
    }
    subscriptions.delete(seriesKey(subscription.series));
    if (subscriptions.size === 0) close();
    else connection?.send(command('unsubscribe', subscription.series));
  }

  return {
    close,
    watch(series, interval, listener) {
      const subscription = subscriptions.get(seriesKey(series)) ?? { series, watchers: new Set() };
      const watcher: Watcher = { interval, listener, up: false };
      subscriptions.set(seriesKey(series), subscription);
      subscription.watchers.add(watcher);
      socket ??= open();
      subscribe(subscription);
      return {
        renew() {
          if (!subscription.watchers.has(watcher)) return;
          watcher.up = false;
          subscribe(subscription);
        },
        stop: () => leave(subscription, watcher),
      };
    },
  };
}

/** Resolves once the vendor has taken a subscription. */
export async function probeSocket(socket: CandleSocket, series: SeriesId, { signal }: Call): Promise<void> {
  signal.throwIfAborted();
  let watch: BarWatch | undefined;
  await new Promise<void>((resolve, reject) => {
    const onDown = (): void => reject(new Error('The socket did not open, or refused the subscription.'));
    signal.addEventListener('abort', () => reject(signal.reason), { once: true });
    watch = socket.watch(series, '1m', { onBar: () => {}, onUp: resolve, onDown });
  }).finally(() => watch?.stop());
}
