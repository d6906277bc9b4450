export interface WireError {
  readonly message: string;
  readonly path?: readonly (string | number)[];
  readonly extensions?: Readonly<Record<string, unknown>>;
}

/** One of the gateway's coded errors, or `NETWORK` when the gateway could not be reached. */
export class WickgateError extends Error {
  override readonly name: string = 'WickgateError';
  readonly code: string;
  /** Whether the same request may succeed later. */
  readonly retryable: boolean;
  readonly retryAfterSeconds: number | undefined;
  /** The field that failed, if the error belongs to one. */
  readonly path: WireError['path'];
  /** As the gateway sent them. */
  readonly extensions: NonNullable<WireError['extensions']>;

  constructor({ message, path, extensions = {} }: WireError) {
    super(message);
    this.path = path;
    this.extensions = extensions;
    const { code, retryable, retryAfterSeconds } = extensions;
    this.code = typeof code === 'string' ? code : 'INTERNAL_SERVER_ERROR';
    this.retryable = retryable === true;
    this.retryAfterSeconds = typeof retryAfterSeconds === 'number' ? retryAfterSeconds : undefined;
  }
}

export function networkError(message: string): WickgateError {
  return new WickgateError({ message, extensions: { code: 'NETWORK', retryable: true } });
}

const REFUSALS: Readonly<Record<number, string>> = { 4401: 'UNAUTHENTICATED', 4403: 'FORBIDDEN' };

/** graphql-ws reports a list of GraphQL errors, a close event, or whatever the socket threw. */
export function fromSocketFailure(failure: unknown): WickgateError {
  if (Array.isArray(failure)) return new WickgateError(failure[0]);
  const closeCode = typeof failure === 'object' && failure !== null && 'code' in failure ? failure.code : undefined;
  const code = typeof closeCode === 'number' ? REFUSALS[closeCode] : undefined;
  if (code) return new WickgateError({ message: 'The gateway refused this API key.', extensions: { code } });
  return networkError('The connection to the gateway was lost.');
}
