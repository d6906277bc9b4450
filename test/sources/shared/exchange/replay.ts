import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';
import { type WebSocket, WebSocketServer } from 'ws';
import { recording } from '../../../support/requirements.ts';

type Route = (query: URLSearchParams) => string | { status: number; text: string };

/** A loopback server that knows only the given routes, and whose sockets say only what a test sends. */
export async function startReplay(routes: Record<string, Route>, { greeting = undefined, clock = Date } = {}) {
  const sockets: { socket: WebSocket; url: URL; received: string[] }[] = [];
  const unknownPaths: string[] = [];
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://replay');
    if (!routes[pathname]) unknownPaths.push(pathname);
    const reply = routes[pathname]?.(searchParams) ?? { status: 404, text: '' };
    const { status, text } = typeof reply === 'string' ? { status: 200, text: reply } : reply;
    response
      .writeHead(status, { 'content-type': 'application/json', date: new Date(clock.now()).toUTCString() })
      .end(text);
  });
  new WebSocketServer({ server }).on('connection', (socket, request) => {
    const received: string[] = [];
    socket.on('message', (data) => received.push(String(data)));
    sockets.push({ socket, received, url: new URL(request.url, 'ws://replay') });
    if (greeting) socket.send(greeting);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const { socket } of sockets) socket.terminate();
    server.close().closeAllConnections();
  });
  return { origin: `http://127.0.0.1:${server.address().port}`, sockets, unknownPaths };
}

/** As text, since some frames hold numbers that a float would alter. */
export const recordedLines = (path: string) => recording(path).trim().split('\n');

/** The digits of a recorded decimal without its padding. */
export const digits = (value: string | number) =>
  String(value)
    .replace(/(\.\d*?)0+$/, '$1')
    .replace(/\.$/, '');
