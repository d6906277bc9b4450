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
