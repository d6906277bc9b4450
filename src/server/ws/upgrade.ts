import { IncomingMessage, type Server, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { CloseCode, GRAPHQL_TRANSPORT_WS_PROTOCOL, handleProtocols } from 'graphql-ws';
import { WebSocketServer } from 'ws';
import type { Stop } from '../../domain/clock.ts';
import { badInput } from '../../domain/errors.ts';
import { guardStatus, JSON_TYPE, pathOf } from '../http/replies.ts';
import type { Parts } from '../parts.ts';
import { createChannel } from './channel.ts';
import { serveSession } from './session.ts';

/**
 * Node hands every request with an `Upgrade` header to the upgrade listener, and some HTTP clients, Java's among them,
 * offer `h2c` on ordinary requests. This class of request lets only a WebSocket count as an upgrade.
 */
export class WebSocketOrPlainRequest extends IncomingMessage {
  get upgrade(): boolean {
    return this.headers.upgrade?.toLowerCase() === 'websocket';
  }

  set upgrade(_: boolean) {}
}

/** Serves graphql-ws at `/graphql`. The returned function cuts every socket that is still open. */
export function acceptSockets(server: Server, parts: Parts): Stop {
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: parts.limits.requestBytes,
    // A compressor costs some 300 KB for each socket, and a candle is a few hundred bytes.
    perMessageDeflate: false,
    handleProtocols: (offered) => handleProtocols(offered),
  });

  server.on('upgrade', (request: IncomingMessage, stream: Duplex, head: Buffer) => {
    const requestId = parts.originCheck.requestId(request);
    try {
      if (pathOf(request) !== '/graphql') throw badInput('WebSockets are served at /graphql.');
      parts.lifecycle.requireServing();
      const visitor = parts.originCheck.receive(request);
      sockets.handleUpgrade(request, stream, head, (socket) => {
        parts.lifecycle.track(socket);
        const channel = createChannel(parts, socket, stream, requestId);
        serveSession(parts, channel, visitor);
        if (socket.protocol !== GRAPHQL_TRANSPORT_WS_PROTOCOL) {
          channel.close(CloseCode.SubprotocolNotAcceptable, `Use the ${GRAPHQL_TRANSPORT_WS_PROTOCOL} subprotocol.`);
        }
      });
    } catch (error) {
      const errors = parts.turnAway(error, requestId);
      refuseUpgrade(stream, guardStatus(errors) ?? 400, JSON.stringify({ errors }));
    }
  });

  return () => {
    for (const socket of sockets.clients) socket.terminate();
  };
}

function refuseUpgrade(stream: Duplex, status: number, body: string): void {
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    'Connection: close',
    `Content-Type: ${JSON_TYPE}`,
    `Content-Length: ${Buffer.byteLength(body)}`,
  ];
  const destroy = (): void => void stream.destroy();
  stream.on('error', destroy).end(`${head.join('\r\n')}\r\n\r\n${body}`, destroy);
}
