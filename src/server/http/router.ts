import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { badInput } from '../../domain/errors.ts';
import type { Parts } from '../parts.ts';
import { createChartRoutes } from './chart.ts';
import { createGraphiqlPage } from './graphiql.ts';
import { createGraphqlRoute } from './graphql-route.ts';
import { createMetricsRoute, createReadinessRoute, healthRoute } from './operator-routes.ts';
import { guardStatus, HttpRefusal, pathOf, type Route, sendErrors } from './replies.ts';

export function createRouter(parts: Parts): RequestListener {
  const graphql = createGraphqlRoute(parts);
  const graphiql = createGraphiqlPage();
  const routes = new Map<string, Route>([
    ['/', readOnly((_, response) => void response.writeHead(302, { location: 'graphql' }).end())],
    ['/graphql', (request, ...rest) => (wantsPage(request) ? graphiql : graphql)(request, ...rest)],
    ...createChartRoutes().map(([path, route]) => [path, readOnly(route)] as const),
    ['/healthz', readOnly(healthRoute)],
    ['/readyz', readOnly(createReadinessRoute(parts))],
    ['/metrics', readOnly(createMetricsRoute(parts))],
  ]);

  function refuse(response: ServerResponse, error: unknown, requestId: string): void {
    if (response.destroyed) return;
    const errors = parts.turnAway(error, requestId);
    if (response.headersSent) return void response.destroy();
    const exact = error instanceof HttpRefusal ? error : undefined;
    if (exact?.allow) response.setHeader('allow', exact.allow);
    sendErrors(response, exact?.status ?? guardStatus(errors) ?? 400, errors);
  }

  return async (request, response) => {
    const requestId = parts.originCheck.requestId(request);
    response.setHeader('x-request-id', requestId).setHeader('x-content-type-options', 'nosniff');
    parts.lifecycle.track(response);
    try {
      const route = routes.get(pathOf(request));
      if (!route) throw new HttpRefusal(404, badInput('There is nothing at this path. The API is at /graphql.'));
      await route(request, response, requestId);
    } catch (error) {
      refuse(response, error, requestId);
    }
  };
}

function wantsPage({ method, headers }: IncomingMessage): boolean {
  return (method === 'GET' || method === 'HEAD') && headers.accept?.startsWith('text/html') === true;
}

function readOnly(route: Route): Route {
  return (request, response, requestId) => {
    if (request.method === 'GET' || request.method === 'HEAD') return route(request, response, requestId);
    throw new HttpRefusal(405, badInput('This path takes only GET. The API is at /graphql.'), 'GET, HEAD');
  };
}
