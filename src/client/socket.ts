import { createClient as createProtocolClient } from 'graphql-ws/client';
import type { ClientOptions, Sink } from './client.ts';
import { fromSocketFailure, networkError, WickgateError } from './errors.ts';

const PING_EVERY_MS = 10_000;
const ANSWER_WITHIN_MS = 10_000;

export interface Socket {
  /** The subscription ends with its connection. Returns a function that ends it sooner. */
  subscribe<Data>(query: string, variables: Record<string, unknown>, sink: Sink<Data>): () => void;
  close(): void;
}

/** One WebSocket for all of a client's subscriptions, opened when the first needs it and dropped when it falls silent. */
export function createSocket({ url, apiKey, webSocketImpl }: ClientOptions): Socket {
  let deadline: ReturnType<typeof setTimeout> | undefined;
  let isConnected = false;
  let isClosed = false;

  // After a sleep or a change of network, a socket can stay open or opening for minutes with nobody at the other end.
  function expectAnswer(): void {
    clearTimeout(deadline);
    deadline = setTimeout(() => protocol.terminate(), ANSWER_WITHIN_MS);
  }

  function setConnected(value: boolean): void {
    isConnected = value;
    clearTimeout(deadline);
  }

  const protocol = createProtocolClient({
    url: String(url).replace(/^http/, 'ws'),
    webSocketImpl: withErrorListener(webSocketImpl),
    connectionParams: apiKey ? { apiKey } : {},
    // The library gives up on some close codes, and would resume a feed with its old variables. `keepTrying` retries.
    retryAttempts: 0,
    lazyCloseTimeout: 3000,
    keepAlive: PING_EVERY_MS,
    on: {
      connecting: expectAnswer,
      connected: () => setConnected(true),
      ping: (received) => received || expectAnswer(),
      pong: (received) => received && clearTimeout(deadline),
      error: () => setConnected(false),
      closed: () => setConnected(false),
    },
  });

  return {
    subscribe<Data>(query: string, variables: Record<string, unknown>, sink: Sink<Data>) {
      if (isClosed) return () => {};
      let isOpen = true;
      function end(error: WickgateError): void {
        if (!isOpen || isClosed) return;
        leave();
        sink.end(error);
      }
      function leave(): void {
        isOpen = false;
        stopWatching();
        unsubscribe();
      }
      // Later, so that the sink is never called before `subscribe` returns, or from inside the library.
      const announce = (): void => queueMicrotask(() => isOpen && !isClosed && sink.subscribed?.());
      const stopWatching = protocol.on('connected', announce);
      if (isConnected) announce();
      const unsubscribe = protocol.subscribe<Data>(
        { query, variables },
        {
          next({ data, errors = [] }) {
            const failures = errors.map((error) => new WickgateError(error));
            if (data === null || data === undefined) end(failures[0] ?? networkError('The gateway sent no data.'));
            else if (isOpen) sink.next({ data, errors: failures });
          },
          error: (failure) => end(fromSocketFailure(failure)),
          complete: () => end(networkError('The gateway ended the subscription.')),
        },
      );
      return leave;
    },

    close() {
      isClosed = true;
      // Disposing rejects if the socket was still connecting, which no longer matters.
      Promise.resolve(protocol.dispose()).catch(() => {});
      if (isConnected) clearTimeout(deadline);
      else protocol.terminate();
    },
  };
}

/**
 * graphql-ws takes its listeners off a socket that it terminates. If that socket is still opening, `ws` then emits an
 * error that nobody hears, which would end a Node process.
 */
function withErrorListener(webSocketImpl: unknown): unknown {
  if (typeof webSocketImpl !== 'function') return webSocketImpl;
  return new Proxy(webSocketImpl, {
    construct(target, parameters) {
      const socket: Partial<EventTarget> = Reflect.construct(target, parameters);
      socket.addEventListener?.('error', () => {});
      return socket;
    },
  });
}
