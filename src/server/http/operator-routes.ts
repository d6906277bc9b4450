import type { IncomingMessage } from 'node:http';
import { Registry } from 'prom-client';
import { METRICS_TOKEN } from '../../config/server-settings.ts';
import { GatewayError } from '../../domain/errors.ts';
import { unauthenticated } from '../auth/callers.ts';
import { sha256 } from '../auth/keys/api-key.ts';
import { bearerToken } from '../auth/origin-check.ts';
import type { Parts } from '../parts.ts';
import { type Exchange, JSON_TYPE, type Route, send } from './replies.ts';

const PROXY_HEADERS = ['x-forwarded-for', 'x-real-ip', 'forwarded', 'via'];

function sendStatus(exchange: Exchange, httpStatus: number, status: string): void {
  exchange.headers['cache-control'] = 'no-store';
  send(exchange, httpStatus, JSON_TYPE, JSON.stringify({ status }));
}

export const healthRoute: Route = (exchange) => sendStatus(exchange, 200, 'ok');

/** Vendors and Redis do not count: every replica would fail together, and each can still serve without them. */
export function createReadinessRoute({ lifecycle }: Parts): Route {
  return (exchange) =>
    lifecycle.isReady() ? sendStatus(exchange, 200, 'ready') : sendStatus(exchange, 503, 'draining');
}

export function createMetricsRoute({ services, metrics, connections, originCheck, identify, exposed }: Parts): Route {
  const token = services.runtime.settings.get(METRICS_TOKEN);
  // Hashes are compared, so that the time taken says nothing about the token.
  const tokenHash = token === undefined ? undefined : sha256(token);

  function authorize(request: IncomingMessage): void {
    const received = originCheck.receive(request);
    const visitor = { ...received, apiKey: received.apiKey ?? bearerToken(request.headers.authorization) };
    if (visitor.apiKey === undefined) {
      const proxied = PROXY_HEADERS.some((name) => name in request.headers);
      if (!exposed && visitor.address.loopback && !proxied && token === undefined) return;
      throw unauthenticated('Send METRICS_TOKEN, or a key with the admin scope, as a bearer token.');
    }
    if (sha256(visitor.apiKey) === tokenHash || identify(visitor).scopes.includes('admin')) return;
    throw new GatewayError('FORBIDDEN', 'Metrics need METRICS_TOKEN or a key with the admin scope.');
  }

  return async (exchange) => {
    authorize(exchange.request);
    const text = await metrics.scrape(services, connections.counts());
    exchange.headers['cache-control'] = 'no-store';
    send(exchange, 200, Registry.PROMETHEUS_CONTENT_TYPE, text);
  };
}
