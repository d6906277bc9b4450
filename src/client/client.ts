import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
import { networkError, WickgateError, type WireError } from './errors.ts';
import { childOf, keepTrying, untilEnded } from './retry.ts';
import { createSocket } from './socket.ts';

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
  /** The subscription is over. With `renew`, only an error that is not `retryable` ends it. */
  end(error: WickgateError): void;
  /** The gateway has accepted the connection that carries the subscription: at first, and after each renewal. */
  subscribed?(): void;
  /** Only with `renew`: the subscription was lost or could not be made, and will be tried again. */
  interrupted?(error: WickgateError): void;
}

export interface SubscribeOptions {
  /** Subscribe again, with the same variables, after any `retryable` failure and for as long as it takes. */
  readonly renew?: boolean;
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
    options?: SubscribeOptions,
  ): () => void;
  /** Ends every subscription, and every feed made from this client. */
  close(): void;
  /** Aborts when the client is closed. */
  readonly closed: AbortSignal;
}

export function createClient({ url, apiKey, webSocketImpl }: ClientOptions): Client {
  const lifetime = new AbortController();
  const socket = createSocket({ url, apiKey, webSocketImpl });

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

  const client: Client = {
    closed: lifetime.signal,

    async query<Data, Variables>(operation: Operation<Data, Variables>, variables: Variables, signal?: AbortSignal) {
      const { data, errors } = await post<Data>(JSON.stringify({ query: String(operation), variables }), signal);
      const failures = (errors ?? []).map((error) => new WickgateError(error));
      if (data === null || data === undefined)
        throw failures[0] ?? networkError('The answer did not come from a gateway.');
      return { data, errors: failures };
    },

    subscribe(operation, variables, sink, { renew = false } = {}) {
      if (!renew) return socket.subscribe(String(operation), variables, sink);
      const subscription = childOf(lifetime.signal);
      const { signal } = subscription;
      const attempt = (progressed: () => void): Promise<void> =>
        untilEnded(
          client,
          operation,
          variables,
          signal,
          (result) => {
            progressed();
            sink.next(result);
          },
          () => sink.subscribed?.(),
        );
      const onError = (error: WickgateError): void => (error.retryable ? sink.interrupted?.(error) : sink.end(error));
      void keepTrying(attempt, { signal, onError }).finally(() => subscription.abort());
      return () => subscription.abort();
    },

    close() {
      lifetime.abort();
      socket.close();
    },
  };
  return client;
}

/** The value of a root field, or the error that made it null. */
export function required<T>(value: T | null | undefined, errors: readonly WickgateError[]): T {
  if (value !== null && value !== undefined) return value;
  throw errors[0] ?? new WickgateError({ message: 'The gateway gave neither a value nor an error.' });
}
