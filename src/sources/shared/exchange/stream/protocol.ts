import type { z } from 'zod';
import type { SourceBar } from '../../../../domain/candle.ts';
import type { SocketProfile } from '../../../../upstream/socket.ts';
import type { SourceTicker } from '../../capabilities/tickers.ts';
import type { SeriesName } from '../exchange.ts';
import type { Rate } from './pacer.ts';

export type Operation = 'subscribe' | 'unsubscribe';

/** What a message from an exchange means. */
export type Frame =
  /** `timeMs` is a time that the exchange's clock has passed. */
  | { readonly kind: 'push'; readonly topic: string; readonly payload: unknown; readonly timeMs?: number }
  /** Acknowledges a whole request by its id, or one topic. */
  | { readonly kind: 'ack'; readonly id?: number; readonly topic?: string }
  /** A `refusal` is the fault of a topic, and `throttled` of none. Without an id, either answers the oldest request. */
  | { readonly kind: 'refusal' | 'throttled'; readonly id?: number; readonly reason: string }
  | { readonly kind: 'welcome' }
  /** The exchange is about to drop the connection, or no longer honours it. */
  | { readonly kind: 'closing' };

/** What an exchange's socket codes mean. An error with any other code is a `refusal`. */
export type SocketCodes = Readonly<Record<number, 'throttled' | 'closing'>>;

/** One kind of topic on an exchange's socket, such as its candles. */
export interface TopicKind<Key, Value> {
  topic(key: Key): string;
  readonly payload: z.ZodType<Value>;
  /** Where these topics are served at an address of their own. */
  readonly target?: SocketProfile['target'];
}

/** One exchange's socket: its messages and its limits. */
export interface StreamProtocol extends Pick<SocketProfile, 'target' | 'heartbeatMs' | 'ping'> {
  /** Whether requests must wait for a `welcome` frame. */
  readonly greets?: boolean;
  readonly topicsPerConnection: number;
  readonly topicsPerRequest: number;
  /** For the requests on one connection. */
  readonly requestRates: readonly Rate[];
  /** For the attempts to connect, over all connections. */
  readonly connectRate: Rate;
  /** Where requests are scarce: how long an unwanted topic waits for others to leave with it, or to be wanted again. */
  readonly lingerMs?: number;

  request(operation: Operation, topics: readonly string[], id: number): unknown;
  /** A message that does not match, such as a pong, is ignored. */
  readonly frame: z.ZodType<Frame>;
  readonly candles: TopicKind<SeriesName, SourceBar[]>;
  /** By instrument id. Null where their address is not known. */
  readonly tickers: TopicKind<string, SourceTicker> | null;
}
