import WebSocket from 'ws';
import { type Client, type ClientOptions, createClient as createBrowserClient } from './client.ts';

export * from './index.ts';

/** Node 20 has no WebSocket of its own. */
export function createClient(options: ClientOptions): Client {
  return createBrowserClient({ webSocketImpl: WebSocket, ...options });
}
