import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
import { createClient as createSocketClient } from 'graphql-ws/client';
import { fromSocketFailure, networkError, WickgateError, type WireError } from './errors.ts';

/** An operation's text: a plain string, or one typed by graphql-codegen with `documentMode: 'string'`. */
export type Operation<Data, Variables> = string | (DocumentTypeDecoration<Data, Variables> & { toString(): string });

export interface ClientOptions {
  /** The gateway's endpoint, such as `http://127.0.0.1:4000/graphql`. */
  readonly url: string | URL;
  readonly apiKey?: string;
  /** Default: the browser's, or `ws` on Node. */
  readonly webSocketImpl?: unknown;
}

/** A field that failed is null in `data`, and has an entry in `errors`. */
export interface Result<Data> {
  readonly data: Data;
  readonly errors: readonly WickgateError[];
}

export interface Sink<Data> {
  next(result: Result<Data>): void;
  /** The subscription is over, because of an error or a lost connection. It is not renewed by itself. */
  end(error: WickgateError): void;
}

export interface Client {
  /** Rejects with a `WickgateError` when there is no data at all. */
  query<Data, Variables>(
    operation: Operation<Data, Variables>,
    variables: Variables,
    signal?: AbortSignal,
  ): Promise<Result<Data>>;
  /** All subscriptions share one socket. Returns a function that ends this one. */
  subscribe<Data, Variables extends Record<string, unknown>>(
    operation: Operation<Data, Variables>,
    variables: Variables,
    sink: Sink<Data>,
  ): () => void;
  /** Ends every subscription, and every feed made from this client. */
  close(): void;
  /** Aborts when the client is closed. */
  readonly closed: AbortSignal;
}

const PING_EVERY_MS = 10_000;
const ANSWER_WITHIN_MS = 10_000;

export function createClient({ url, apiKey, webSocketImpl }: ClientOptions): Client {
  const lifetime = new AbortController();
  let pongTimer: ReturnType<typeof setTimeout> | undefined;

  const socket = createSocketClient({
    url: String(url).replace(/^http/, 'ws'),
    webSocketImpl,
    connectionParams: apiKey ? { apiKey } : {},
    // The library would subscribe again with the old variables, but a feed must resume from its latest candle.
    retryAttempts: 0,
    lazyCloseTimeout: 3000,
    keepAlive: PING_EVERY_MS,
    connectionAckWaitTimeout: ANSWER_WITHIN_MS,
    on: {
      // After a sleep or a change of network, a socket can stay open for minutes with nobody at the other end.
      ping(received) {
        if (!received) pongTimer = setTimeout(() => socket.terminate(), ANSWER_WITHIN_MS);
      },
      pong: (received) => received && clearTimeout(pongTimer),
      closed: () => clearTimeout(pongTimer),
    },
  });

  async function post<Data>(
    body: string,
    signal: AbortSignal | undefined,
  ): Promise<{ data?: Data | null; errors?: WireError[] }> {
    const headers = { 'content-type': 'application/json', ...(apiKey && { 'x-api-key': apiKey }) };
    try {
      const response = await fetch(url, { method: 'POST', headers, body, signal });
      return JSON.parse(await response.text()) ?? {};
    } catch {
      signal?.throwIfAborted();
      throw networkError('The gateway cannot be reached.');
    }
  }

  return {
    closed: lifetime.signal,

    async query<Data, Variables>(operation: Operation<Data, Variables>, variables: Variables, signal?: AbortSignal) {
      const { data, errors } = await post<Data>(JSON.stringify({ query: String(operation), variables }), signal);
      const failures = (errors ?? []).map((error) => new WickgateError(error));
      if (data === null || data === undefined)
        throw failures[0] ?? networkError('The answer did not come from a gateway.');
      return { data, errors: failures };
    },

    subscribe<Data>(operation: Operation<Data, never>, variables: Record<string, unknown>, sink: Sink<Data>) {
      let open = true;
      function end(error: WickgateError): void {
        if (!open || lifetime.signal.aborted) return;
        leave();
        sink.end(error);
      }
      function leave(): void {
        open = false;
        unsubscribe();
      }
      const unsubscribe = socket.subscribe<Data>(
        { query: String(operation), variables },
        {
          next({ data, errors = [] }) {
            const failures = errors.map((error) => new WickgateError(error));
            if (data === null || data === undefined) end(failures[0] ?? networkError('The gateway sent no data.'));
            else if (open) sink.next({ data, errors: failures });
          },
          error: (failure) => end(fromSocketFailure(failure)),
          complete: () => end(networkError('The gateway ended the subscription.')),
        },
      );
      return leave;
    },

    close() {
      lifetime.abort();
      clearTimeout(pongTimer);
      // Disposing rejects if the socket was still connecting, which no longer matters.
      Promise.resolve(socket.dispose()).catch(() => {});
    },
  };
}

/** The value of a root field, or the error that made it null. */
export function required<T>(value: T | null | undefined, errors: readonly WickgateError[]): T {
  if (value !== null && value !== undefined) return value;
  throw errors[0] ?? new WickgateError({ message: 'The gateway gave neither a value nor an error.' });
}
