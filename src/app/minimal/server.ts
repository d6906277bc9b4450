import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { execute, type GraphQLSchema } from 'graphql';
import { useServer } from 'graphql-ws/use/ws';
import { createYoga } from 'graphql-yoga';
import { type DestinationStream, pino } from 'pino';
import { WebSocketServer } from 'ws';
import type { Settings } from '../../config/setting.ts';
import { ownCall } from '../../domain/call.ts';
import type { Logger, Meter } from '../../domain/telemetry.ts';
import type { Context, Services } from '../../graphql/context.ts';

// The least that lets the layers below be tested through GraphQL: no guards, limits or metrics.

export function createMetrics(): { meter: Meter } {
  return { meter: { upstreamCall: () => {}, cacheLookup: () => {}, streamLag: () => {} } };
}

export function createLogger(
  _settings: Settings,
  _secrets: readonly string[],
  destination?: DestinationStream,
): Logger {
  return pino({}, destination);
}

export async function createServer({
  services,
  schema,
}: {
  services: Services;
  schema: GraphQLSchema;
  metrics: unknown;
}): Promise<{
  listen(): Promise<{ url: string; port: number }>;
  close(): Promise<void>;
}> {
  const context = (): Context => ({
    services,
    call: ownCall(new AbortController().signal),
    scopes: services.runtime.simulated ? ['read', 'subscribe', 'admin'] : ['read', 'subscribe'],
  });
  const server = createHttpServer(
    createYoga({ schema, context, maskedErrors: false, logging: false, graphiql: false }),
  );
  const sockets = new WebSocketServer({ server });
  useServer({ schema, context, execute }, sockets);
  return {
    async listen() {
      await once(server.listen(0, '127.0.0.1'), 'listening');
      const address = server.address();
      const port = typeof address === 'object' && address ? address.port : 0;
      return { url: `http://127.0.0.1:${port}`, port };
    },
    async close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close().closeAllConnections();
    },
  };
}
