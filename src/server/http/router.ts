import type { IncomingMessage, ServerResponse } from 'node:http';
import { badInput } from '../../domain/errors.ts';
import type { Parts } from '../parts.ts';
import { createChartRoutes } from './chart.ts';
import { createGraphiqlPage } from './graphiql.ts';
import { createGraphqlRoute } from './graphql-route.ts';
import { onClosed } from './on-closed.ts';
import { createMetricsRoute, createReadinessRoute, healthRoute } from './operator-routes.ts';
import { type Exchange, HttpRefusal, JSON_TYPE, jsonTypeFor, pathOf, type Route, send, sendEmpty } from './replies.ts';
import { readJsonBody } from './request-body.ts';
import { refusalVerdict } from './verdicts.ts';

/**
 * In an embedder's server the gateway is `mounted`, and a path may start with a prefix of the embedder's choice.
 * `onHandled` is called when the route has done its work.
 */
export type Router = (
  request: IncomingMessage,
  response: ServerResponse,
  mounted: boolean,
  onHandled?: () => void,
) => void;

export function createRouter(parts: Parts): Router {
  const graphql = createGraphqlRoute(parts);
  const graphiql = createGraphiqlPage();
  const routes = new Map<string, Route>([
    ['/', readOnly(redirectToGraphiql)],
    ['/graphql', (exchange) => (wantsPage(exchange.request) ? graphiql : graphql)(exchange)],
    ...createChartRoutes().map(([path, route]) => [path, readOnly(route)] as const),
    ['/healthz', readOnly(healthRoute)],
    ['/readyz', readOnly(createReadinessRoute(parts))],
    ['/metrics', readOnly(createMetricsRoute(parts))],
  ]);
  const belowPrefix = (path: string): Route | undefined => [...routes].find(([end]) => path.endsWith(end))?.[1];

  function refuse(exchange: Exchange, error: unknown): void {
    const { id, request, response, headers } = exchange;
    if (response.destroyed) return;
    const shown = parts.turnAway(error, id);
    if (response.headersSent) return void response.destroy();
    const verdict = refusalVerdict(error, shown, 400);
    Object.assign(headers, verdict.headers);
    send(
      exchange,
      verdict.status,
      jsonTypeFor(request.headers.accept) ?? JSON_TYPE,
      JSON.stringify({ errors: [shown] }),
    );
  }

  function route(exchange: Exchange): ReturnType<Route> {
    const path = pathOf(exchange.request);
    const found = routes.get(path) ?? (exchange.mounted ? belowPrefix(path) : undefined);
    if (!found) throw new HttpRefusal(404, badInput('There is nothing at this path. The API is at /graphql.'));
    return found(exchange);
  }

  return (request, response, mounted, onHandled) => {
    const id = parts.originCheck.requestId(request);
    const exchange = {
      id,
      request,
      response,
      mounted,
      headers: { 'x-request-id': id, 'x-content-type-options': 'nosniff' },
    };

    function end(): void {
      if (response.writableFinished) parts.lifecycle.end();
      else onClosed(exchange, parts.lifecycle.end);
      onHandled?.();
    }

    function endRefused(error: unknown): void {
      refuse(exchange, error);
      end();
    }

    function follow(step: () => ReturnType<Route>): void {
      try {
        const next = step();
        if (typeof next === 'function') {
          const onBody = (body: string): void => follow(() => next(body));
          readJsonBody(exchange, parts.limits.requestBytes, { onBody, onError: endRefused });
        } else if (next) next.then(end, endRefused);
        else end();
      } catch (error) {
        endRefused(error);
      }
    }

    parts.lifecycle.begin();
    follow(() => route(exchange));
  };
}

/** Express takes its prefix off `url`, and keeps the whole in `originalUrl`. */
function redirectToGraphiql(exchange: Exchange): void {
  const whole = 'originalUrl' in exchange.request ? String(exchange.request.originalUrl) : '/';
  const lastSegment = /[^/?]*(?=\?|$)/.exec(whole)?.[0];
  sendEmpty(exchange, 302, { location: lastSegment ? `./${lastSegment}/graphql` : 'graphql' });
}

function wantsPage({ method, headers }: IncomingMessage): boolean {
  return (method === 'GET' || method === 'HEAD') && headers.accept?.startsWith('text/html') === true;
}

function readOnly(route: Route): Route {
  return (exchange) => {
    if (exchange.request.method === 'GET' || exchange.request.method === 'HEAD') return route(exchange);
    throw new HttpRefusal(405, badInput('This path takes only GET. The API is at /graphql.'), 'GET, HEAD');
  };
}
