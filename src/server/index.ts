import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import {
  createServer as createHttpServer,
  type ServerOptions as HttpOptions,
  type Server as HttpServer,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http';
import { isIPv6 } from 'node:net';
import type { Duplex } from 'node:stream';
import { ALLOW_ANONYMOUS, HOST, PORT } from '../config/server-settings.ts';
import { StartupError } from '../config/setting.ts';
import type { Stop } from '../domain/clock.ts';
import { systemCode } from '../domain/errors.ts';
import { SECOND_MS } from '../domain/time.ts';
import { parseAddress } from './auth/addresses.ts';
import { createRouter } from './http/router.ts';
import { assembleParts, type ServerOptions } from './parts.ts';
import { createSockets, WebSocketOrPlainRequest } from './ws/upgrade.ts';

export interface Listening {
  /** The origin, such as `http://127.0.0.1:4000`. */
  readonly url: string;
  readonly port: number;
  /** Whether callers must send an API key. */
  readonly needsKey: boolean;
}

export interface Server {
  /** Rejects with a `StartupError`. */
  listen(): Promise<Listening>;
  handle(request: IncomingMessage, response: ServerResponse): Promise<void>;
  handleUpgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
  /** Fails `/readyz`, lets running operations finish within the grace time, and ends every connection. */
  close(): Promise<void>;
}

const HTTP_OPTIONS: HttpOptions = {
  IncomingMessage: WebSocketOrPlainRequest,
  // A client that trickles its request in must not hold a connection for Node's default five minutes.
  headersTimeout: 15 * SECOND_MS,
  requestTimeout: 30 * SECOND_MS,
  connectionsCheckingInterval: 5 * SECOND_MS,
  // Above the 60 seconds of common load balancers, so that they never reuse a connection that is being closed.
  keepAliveTimeout: 65 * SECOND_MS,
};

/** Room for every viewer to connect again at once after a restart. The system may cap it. */
const BACKLOG = 4096;

/** Rejects with a `StartupError`. */
export async function createServer(options: ServerOptions): Promise<Server> {
  const { settings, logger } = options.services.runtime;
  const host = settings.get(HOST);
  const address = await resolveHost(host);
  const publicBind = !parseAddress(address).loopback;
  const parts = assembleParts(options, publicBind);
  const { keyring, connections, lifecycle, engine } = parts;
  const route = createRouter(parts);
  const sockets = createSockets(parts);
  let server: HttpServer | undefined;
  let timers: Stop[] | undefined;
  let stopped: Promise<void> | undefined;

  /** Only on first use, so that a gateway that never serves keeps no process alive. */
  function startTimers(): void {
    if (!stopped) timers ??= [keyring.watch(connections.reauthorize), connections.startHeartbeat()];
  }

  async function stop(): Promise<void> {
    // The port stays open meanwhile, so that `/readyz` can say why.
    await lifecycle.drain(connections.drain);
    for (const stopTimer of timers ?? []) stopTimer();
    const closed = server?.listening && once(server.close(), 'close');
    server?.closeAllConnections();
    sockets.cut();
    await Promise.all([closed, engine.yoga.dispose()]);
  }

  return {
    async listen() {
      const allowsAnonymous = settings.get(ALLOW_ANONYMOUS);
      if (publicBind && !keyring.inUse() && !allowsAnonymous) {
        throw new StartupError(
          `HOST=${host} is open to other machines, and there are no API keys: ` +
            'run `wickgate keys create`, or set ALLOW_ANONYMOUS=true.',
        );
      }
      server = createHttpServer(HTTP_OPTIONS, (request, response) => route(request, response, false));
      server.on('upgrade', (request, stream, head) => sockets.upgrade(request, stream, head, false));
      const port = await bind(server, address, settings.get(PORT));
      server.on('error', (err) => logger.error({ err }, 'The server could not accept a connection'));
      startTimers();
      return { url: `http://${reachableHost(address)}:${port}`, port, needsKey: keyring.inUse() && !allowsAnonymous };
    },
    handle(request, response) {
      startTimers();
      return new Promise((resolve) => route(request, response, true, resolve));
    },
    handleUpgrade(request, stream, head) {
      startTimers();
      sockets.upgrade(request, stream, head, true);
    },
    close() {
      stopped ??= stop();
      return stopped;
    },
  };
}

async function resolveHost(host: string): Promise<string> {
  try {
    return (await lookup(host)).address;
  } catch {
    throw new StartupError(`HOST=${host} does not resolve to an address. Use 127.0.0.1, or 0.0.0.0 for every one.`);
  }
}

async function bind(server: HttpServer, host: string, port: number): Promise<number> {
  try {
    await once(server.listen({ host, port, backlog: BACKLOG }), 'listening');
  } catch (error) {
    const code = systemCode(error);
    if (code === 'EADDRINUSE') throw new StartupError(`Port ${port} is in use. Stop what uses it, or set PORT.`);
    if (code === 'EACCES') throw new StartupError(`This user may not listen on port ${port}. Set PORT above 1023.`);
    throw new StartupError(`Cannot listen on ${host} (${code}). Set HOST to an address of this machine.`);
  }
  const bound = server.address();
  return typeof bound === 'object' && bound ? bound.port : port;
}

/** Browsers refuse the wildcard addresses. */
function reachableHost(address: string): string {
  if (address === '0.0.0.0' || address === '::') return '127.0.0.1';
  return isIPv6(address) ? `[${address}]` : address;
}
