import { IncomingMessage, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { handleProtocols } from 'graphql-ws';
import { WebSocketServer } from 'ws';
import { badInput } from '../../domain/errors.ts';
import { JSON_TYPE, pathOf } from '../http/replies.ts';
import { refusalVerdict } from '../http/verdicts.ts';
import type { Parts } from '../parts.ts';
import { createChannel } from './channel.ts';
import { createSessions } from './session.ts';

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

export interface Sockets {
  /** Serves graphql-ws at `/graphql`, below any prefix where the gateway is `mounted`. */
  upgrade(request: IncomingMessage, stream: Duplex, head: Buffer, mounted: boolean): void;
  /** Cuts every socket that is still open. */
  cut(): void;
}

export function createSockets(parts: Parts): Sockets {
  const serve = createSessions(parts);
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: parts.limits.requestBytes,
    // A compressor costs some 300 KB for each socket, and a candle is a few hundred bytes.
    perMessageDeflate: false,
    // graphql-ws must be done with one message before the next: a `subscribe` right after `connection_init`, or one
    // that takes the id of an operation just completed. It also keeps a flood of messages from holding the event loop.
    allowSynchronousEvents: false,
    // A client drops a handshake that names none of its subprotocols, and would never read why.
    handleProtocols: (offered) => handleProtocols(offered) || ([...offered][0] ?? false),
  });

  return {
    upgrade(request, stream, head, mounted) {
      const requestId = parts.originCheck.requestId(request);
      try {
        const path = pathOf(request);
        if (mounted ? !path.endsWith('/graphql') : path !== '/graphql')
          throw badInput('WebSockets are served at /graphql.');
        parts.lifecycle.requireServing();
        const visitor = parts.originCheck.receive(request);
        sockets.handleUpgrade(request, stream, head, (socket) => {
          parts.lifecycle.begin();
          socket.on('close', parts.lifecycle.end);
          serve(createChannel(parts, socket, stream, requestId), visitor, request);
        });
      } catch (error) {
        const shown = parts.turnAway(error, requestId);
        refuseUpgrade(stream, refusalVerdict(error, shown, 400).status, JSON.stringify({ errors: [shown] }));
      }
    },
    cut() {
      for (const socket of sockets.clients) socket.terminate();
    },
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
