import type { Result } from './errors.ts';

/** A result as it goes on the wire. Several callers may get the same one, so it never changes. */
export interface Answer {
  /** As text, or in UTF-8 where that saves a conversion. */
  readonly json: string | Buffer;
  /** Whether it is kept to be sent again. */
  readonly kept?: boolean;
  /** False when the operation was refused before it ran. */
  readonly executed: boolean;
  /** The code of the first error. */
  readonly errorCode: string | undefined;
  /** Absent unless the data says how long it holds. */
  readonly freshness?: Freshness;
}

export interface Freshness {
  /** Infinity for settled candles. */
  readonly untilMs: number;
  /** Whether the stream has since pushed a candle of one of its markets. */
  isOvertaken(): boolean;
}

export function toAnswer(result: Result, json: Answer['json'] = JSON.stringify(result), freshness?: Freshness): Answer {
  return { json, executed: result.data !== undefined, errorCode: result.errors?.[0]?.extensions.code, freshness };
}
