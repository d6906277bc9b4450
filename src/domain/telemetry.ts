import type { ErrorCode } from './errors.ts';
import type { SourceName } from './source-name.ts';

type Log = (fields: object, message: string) => void;

/** The part of pino's logger that the gateway uses. Messages are constants; foreign text goes in the fields. */
export interface Logger {
  readonly debug: Log;
  readonly info: Log;
  readonly warn: Log;
  readonly error: Log;
}

/** What the layers below the server count. Every label comes from a fixed set, so the metrics stay bounded. */
export interface Meter {
  upstreamCall(source: SourceName, outcome: 'OK' | 'CANCELLED' | ErrorCode, durationMs: number): void;
  cacheLookup(cache: 'candles' | 'shared-candles' | 'upstream' | 'responses', hit: boolean): void;
  /** From the end of a period until its closed candle went out to subscribers. */
  streamLag(source: SourceName, lagMs: number): void;
}

export interface RecordedReply {
  /** The path is the one below the base URL. */
  readonly request: {
    readonly method?: string;
    readonly path: string;
    readonly query?: object;
    readonly body?: unknown;
  };
  readonly status: number;
  readonly headers: object;
  readonly text: string;
}

/** Hears what vendors send, before an adapter has read it. */
export interface Recorder {
  reply(source: SourceName, reply: RecordedReply): void;
  message(source: SourceName, text: string): void;
}
