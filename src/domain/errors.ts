import type { SourceName } from './source-name.ts';

const RETRYABLE_BY_DEFAULT = {
  BAD_USER_INPUT: false,
  UNKNOWN_MARKET: false,
  SOURCE_NOT_CONFIGURED: false,
  UPSTREAM_UNAVAILABLE: true,
  UPSTREAM_RATE_LIMITED: true,
  UPSTREAM_DENIED: false,
  UPSTREAM_BAD_RESPONSE: false,
  UNAUTHENTICATED: false,
  FORBIDDEN: false,
  RATE_LIMITED: true,
  LIMIT_EXCEEDED: false,
  PERSISTED_QUERY_NOT_FOUND: false,
  INTERNAL_SERVER_ERROR: false,
} as const;

export type ErrorCode = keyof typeof RETRYABLE_BY_DEFAULT;

export interface ErrorDetails {
  readonly source?: SourceName;
  readonly retryable?: boolean;
  readonly retryAfterSeconds?: number;
  /** For the log only. */
  readonly cause?: unknown;
}

/** An error that a client may see: its message names the cause and the remedy, and holds no key or upstream URL. */
export class GatewayError extends Error {
  override readonly name: string = 'GatewayError';
  readonly code: ErrorCode;
  readonly retryable: boolean;
  /** Not `source`, which graphql-js would take for the text of the document. */
  readonly sourceName: SourceName | undefined;
  readonly retryAfterSeconds: number | undefined;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message, { cause: details.cause });
    this.code = code;
    this.retryable = details.retryable ?? RETRYABLE_BY_DEFAULT[code];
    this.sourceName = details.source;
    this.retryAfterSeconds = details.retryAfterSeconds;
  }

  /** graphql-js copies this property onto the error that it reports. */
  get extensions(): Record<string, string | number | boolean> {
    const { code, retryable, sourceName: source, retryAfterSeconds } = this;
    return {
      code,
      retryable,
      ...(source !== undefined && { source }),
      ...(retryAfterSeconds !== undefined && { retryAfterSeconds }),
    };
  }
}

/** Ends a subscription whose reader fell too far behind. A WebSocket closes with 1013 on it. */
export class SlowReaderError extends GatewayError {
  override readonly name: string = 'SlowReaderError';

  constructor(remedy: string) {
    super('LIMIT_EXCEEDED', `The reader fell too far behind. ${remedy}`, { retryable: true });
  }
}

export function badInput(message: string): GatewayError {
  return new GatewayError('BAD_USER_INPUT', message);
}

/** Whether a vendor failed, as opposed to the question, a limit or the gateway. */
export function isUpstreamError(error: unknown): error is GatewayError {
  return error instanceof GatewayError && error.code.startsWith('UPSTREAM_');
}

/** Whether old answers may stand in. A refused key or an unknown shape needs the operator, so they must not hide it. */
export function isOutage(error: unknown): error is GatewayError {
  return error instanceof GatewayError && ['UPSTREAM_UNAVAILABLE', 'UPSTREAM_RATE_LIMITED'].includes(error.code);
}

/** Such as `ENOENT`. Unlike the message, it names no path or address. */
export function systemCode(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : 'unknown error';
}

/** Foreign text made fit for a message: short, on one line, and in quotes. */
export function quoted(text: string, maxLength = 80): string {
  return JSON.stringify(text.length > maxLength ? `${text.slice(0, maxLength)}…` : text);
}
