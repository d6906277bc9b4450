import type { IncomingMessage, ServerResponse } from 'node:http';
import { Registry } from 'prom-client';
import { METRICS_TOKEN } from '../../config/server-settings.ts';
import { GatewayError } from '../../domain/errors.ts';
import { unauthenticated } from '../auth/callers.ts';
import { sha256 } from '../auth/keys/api-key.ts';
import type { Parts } from '../parts.ts';
import { JSON_TYPE, type Route, send } from './replies.ts';

const PROXY_HEADERS = ['x-forwarded-for', 'x-real-ip', 'forwarded', 'via'];

function sendStatus(response: ServerResponse, httpStatus: number, status: string): void {
  send(response.setHeader('cache-control', 'no-store'), httpStatus, JSON_TYPE, JSON.stringify({ status }));
}

export const healthRoute: Route = (_, response) => sendStatus(response, 200, 'ok');

/** Vendors and Redis do not count: every replica would fail together, and each can still serve without them. */
export function createReadinessRoute({ lifecycle }: Parts): Route {
  return (_, response) =>
    lifecycle.isReady() ? sendStatus(response, 200, 'ready') : sendStatus(response, 503, 'draining');
}

export function createMetricsRoute({ services, metrics, connections, originCheck, identify, exposed }: Parts): Route {
  const token = services.runtime.settings.get(METRICS_TOKEN);
  // Hashes are compared, so that the time taken says nothing about the token.
  const tokenHash = token === undefined ? undefined : sha256(token);

  function authorize(request: IncomingMessage): void {
    const visitor = originCheck.receive(request);
    if (visitor.apiKey === undefined) {
      const proxied = PROXY_HEADERS.some((name) => name in request.headers);
      if (!exposed && !proxied && token === undefined) return;
      throw unauthenticated('Send METRICS_TOKEN, or a key with the admin scope, as a bearer token.');
    }
    if (sha256(visitor.apiKey) === tokenHash || identify(visitor).scopes.includes('admin')) return;
    throw new GatewayError('FORBIDDEN', 'Metrics need METRICS_TOKEN or a key with the admin scope.');
  }

  return async (request, response) => {
    authorize(request);
    const text = await metrics.scrape(services, connections.counts());
    send(response.setHeader('cache-control', 'no-store'), 200, Registry.PROMETHEUS_CONTENT_TYPE, text);
  };
}
