import type { SourceName } from '../domain/source-name.ts';

export interface SocketTarget {
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** Overrides the profile's, for a vendor that names its own in a handshake. */
  readonly heartbeatMs?: number;
}

/** One open connection. Sending on one that has closed does nothing. */
export interface Connection {
  /** Anything but a string is sent as JSON. */
  send(message: unknown): void;
  /** Drops this connection so that a new one is made. */
  reconnect(reason: string): void;
}

export interface SocketProfile {
  readonly source: SourceName;
  /** Called before every attempt, so it can fetch a fresh token. */
  target(signal: AbortSignal): SocketTarget | Promise<SocketTarget>;
  /** A connection from which nothing at all arrives for 2.5 of these is replaced. */
  readonly heartbeatMs: number;
  /** The vendor's ping message. Without it, protocol pings are sent. */
  ping?(): unknown;
  onOpen(connection: Connection): void;
  /** Gets JSON parsed as in `Reply.body`, or the text if it is not JSON. If it throws, the connection is replaced. */
  onMessage(message: unknown, connection: Connection): void;
  /** After a connection was lost or an attempt failed. Another attempt follows, with jittered backoff. */
  onDown(): void;
}

/** Connects at once, and again after every loss, until it is closed. */
export interface ReconnectingSocket {
  close(): void;
}
