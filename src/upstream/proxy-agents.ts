import type { Agent as HttpAgent } from 'node:http';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { type Agent, type Dispatcher, Pool, ProxyAgent } from 'undici';
import { systemCode } from '../domain/errors.ts';
import type { ProxyServer } from './proxy.ts';

/** For HTTP requests. `timeoutMs` bounds the wait for the proxy's own answer. */
export function requestAgent(proxy: ProxyServer, options: Agent.Options, timeoutMs: number): Dispatcher {
  return new ProxyAgent({
    ...options,
    uri: proxy.origin,
    token: proxy.authorization,
    clientFactory: (origin, usual) => new Pool(origin, { ...usual, headersTimeout: timeoutMs }).compose(failOnHangUp),
  });
}

/** For one WebSocket. The signal also ends a connection to the proxy that is still being made. */
export function socketAgent({ origin, authorization }: ProxyServer, signal: AbortSignal): HttpAgent {
  return new HttpsProxyAgent(origin, {
    signal,
    headers: authorization ? { 'Proxy-Authorization': authorization } : {},
  });
}

/**
 * undici takes a proxy that hangs up for a worn-out connection, and connects again at once and for ever. Under another
 * code the request fails instead, and is retried with backoff like any other.
 */
const failOnHangUp: Dispatcher.DispatcherComposeInterceptor = (dispatch) => (options, handler) =>
  dispatch(options, {
    onRequestStart: (...values) => handler.onRequestStart?.(...values),
    onRequestUpgrade: (...values) => handler.onRequestUpgrade?.(...values),
    onResponseError(controller, error) {
      const hungUp = ['UND_ERR_SOCKET', 'UND_ERR_INFO'].includes(systemCode(error));
      const reported = hungUp ? Object.assign(new Error('The proxy hung up'), { code: 'ECONNRESET' }) : error;
      handler.onResponseError?.(controller, reported);
    },
  });
