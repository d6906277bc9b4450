import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { WebSocketServer } from 'ws';
import { type ControlledConnection, record, wrapConnection } from './connection.ts';
import { FAULTS, type Fault } from './faults.ts';
import { matchRoute } from './routes.ts';
import type { SandboxReply, SandboxRequest, SandboxVendor, VendorContext } from './vendor.ts';
import { fromJson, toJson } from './wire.ts';

type Outcome = SandboxReply | Fault;

/** May answer in the vendor's place, change or delay what `proceed` gives, or return undefined to stay out of it. */
export type Override = (
  request: SandboxRequest,
  proceed: () => SandboxReply,
) => Outcome | undefined | Promise<Outcome | undefined>;

/** One running vendor, with the controls that tests and benchmarks use. */
export interface VendorServer {
  readonly origin: string;
  readonly baseUrl: string;
  readonly apiKey: string;
  /** The HTTP requests so far, oldest first. Socket handshakes are not among them. */
  readonly requests: SandboxRequest[];
  /** The open sockets. */
  readonly connections: ControlledConnection[];
  /** One entry for each subscription on each open socket. */
  topics(): string[];
  /** Answers requests with a fault or a fixed reply: all of them, or the next few, on paths that contain `path`. */
  fail(outcome: Outcome, only?: { times?: number; path?: string }): () => void;
  /** The latest override is asked first. Returns a function that removes it. */
  override(override: Override): () => void;
  dropSockets(): void;
  muteSockets(what?: 'pushes' | 'everything'): void;
  /** While true, socket handshakes get a 503. */
  refuseSockets(refuse: boolean): void;
  close(): Promise<void>;
}

const NOT_FOUND: SandboxReply = { status: 404, text: 'Not Found' };
const LEAST_GZIP_BYTES = 8192;

export async function serveVendor(vendor: SandboxVendor, context: VendorContext): Promise<VendorServer> {
  const behaviour = vendor.create(context);
  const basePath = (): string => behaviour.basePath ?? vendor.basePath;
  const requests: SandboxRequest[] = [];
  const connections: ControlledConnection[] = [];
  const overrides = new Set<Override>();
  let refusingSockets = false;

  function describe(incoming: IncomingMessage, body?: unknown): SandboxRequest {
    const { pathname, searchParams } = new URL(origin + incoming.url);
    const path = pathname.startsWith(`${basePath()}/`) ? pathname.slice(basePath().length) : `/..${pathname}`;
    const headers = Object.fromEntries(Object.entries(incoming.headers).map(([name, value]) => [name, String(value)]));
    return { method: incoming.method ?? 'GET', path, params: {}, query: searchParams, headers, body, origin };
  }

  function answer(request: SandboxRequest): SandboxReply {
    const match = matchRoute(behaviour.routes, `${request.method} ${request.path}`);
    if (!match) return behaviour.notFound?.(request) ?? NOT_FOUND;
    const routed = { ...request, params: match.params };
    return behaviour.guard?.(routed) ?? match.handler(routed);
  }

  async function decide(request: SandboxRequest): Promise<Outcome> {
    for (const override of [...overrides].reverse()) {
      const outcome = await override(request, () => answer(request));
      if (outcome) return outcome;
    }
    return answer(request);
  }

  async function respond(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const request = describe(incoming, fromJson(await text(incoming)));
    record(requests, request);
    const outcome = await decide(request);
    response.setHeader('date', new Date(context.clock.now()).toUTCString());
    if (typeof outcome === 'string') FAULTS[outcome](response);
    else send(outcome, response, request.headers['accept-encoding']?.includes('gzip') ?? false);
  }

  function upgrade(incoming: IncomingMessage, stream: Duplex, head: Buffer): void {
    stream.on('error', () => stream.destroy());
    const request = describe(incoming);
    const match = matchRoute(behaviour.sockets ?? {}, request.path);
    const refusal = refusingSockets ? { status: 503 } : behaviour.guard?.(request);
    if (refusal || !match) {
      stream.end(`HTTP/1.1 ${refusal?.status ?? 404} Refused\r\nconnection: close\r\ncontent-length: 0\r\n\r\n`);
      return;
    }
    sockets.handleUpgrade(incoming, stream, head, (socket) => {
      const connection = wrapConnection(socket, { ...request, params: match.params }, context.clock);
      connections.push(connection);
      connection.onClose(() => connections.splice(connections.indexOf(connection), 1));
      match.handler(connection);
    });
  }

  function override(entry: Override): () => void {
    overrides.add(entry);
    return () => void overrides.delete(entry);
  }

  function dropSockets(): void {
    for (const connection of connections) connection.drop();
  }

  const sockets = new WebSocketServer({ noServer: true, autoPong: false });
  const server = createServer((incoming, response) => {
    respond(incoming, response).catch((error) => send({ status: 500, text: String(error) }, response, false));
  });
  await once(server.on('upgrade', upgrade).listen(0, '127.0.0.1'), 'listening');
  const address = server.address();
  const origin = `http://127.0.0.1:${typeof address === 'object' ? address?.port : address}`;

  return {
    origin,
    baseUrl: origin + basePath(),
    apiKey: context.apiKey,
    requests,
    connections,
    topics: () => connections.flatMap(({ topics }) => [...topics]),
    override,
    fail(outcome, { times = Number.POSITIVE_INFINITY, path = '' } = {}) {
      let left = times;
      return override((request) => (request.path.includes(path) && left-- > 0 ? outcome : undefined));
    },
    dropSockets,
    muteSockets(what = 'pushes') {
      for (const connection of connections) connection.mute(what);
    },
    refuseSockets(refuse) {
      refusingSockets = refuse;
    },
    async close() {
      dropSockets();
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

function send(reply: SandboxReply, response: ServerResponse, mayCompress: boolean): void {
  const body = reply.text ?? toJson(reply.body);
  const compress = mayCompress && body.length >= LEAST_GZIP_BYTES;
  response.writeHead(reply.status ?? 200, {
    'content-type': reply.text === undefined ? 'application/json' : 'text/plain',
    ...(compress && { 'content-encoding': 'gzip' }),
    ...reply.headers,
  });
  response.end(compress ? gzipSync(body, { level: 1 }) : body);
}
