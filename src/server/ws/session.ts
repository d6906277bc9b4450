import { CloseCode, type Message, MessageType, parseMessage, stringifyMessage } from 'graphql-ws';
import type { Stop } from '../../domain/clock.ts';
import { type Caller, unauthenticated } from '../auth/callers.ts';
import { bearerToken, type Visitor } from '../auth/origin-check.ts';
import type { Connection } from '../connections.ts';
import type { Parts } from '../parts.ts';
import type { Channel } from './channel.ts';
import { createSocketOperations } from './operations.ts';

/**
 * The server's side of the graphql-ws protocol, on that library's messages. Its `makeServer` is not used because it
 * executes and sends by itself, which leaves no way to pace a subscription or to stop a running query.
 */
export function serveSession(parts: Parts, channel: Channel, arrival: Visitor): void {
  const operations = createSocketOperations(parts, channel);
  const connection: Connection = {
    transport: 'ws',
    heartbeat: channel.heartbeat,
    expel: channel.expel,
    drain: operations.drain,
  };
  let caller: Caller | undefined;
  let leave: Stop | undefined;
  const stopInitTimer = parts.services.runtime.clock.after(parts.limits.initMs, () =>
    channel.close(CloseCode.ConnectionInitialisationTimeout, 'LIMIT_EXCEEDED: connection_init did not come in time.'),
  );

  function initialise(connectionParams: Readonly<Record<string, unknown>>): void {
    stopInitTimer();
    const visitor = { ...arrival, apiKey: keyIn(connectionParams) ?? arrival.apiKey };
    caller = parts.identify(visitor);
    leave?.();
    leave = parts.connections.add(connection, visitor, caller);
    channel.send(stringifyMessage({ type: MessageType.ConnectionAck }));
  }

  function handle(message: Message | undefined): void {
    switch (message?.type) {
      case MessageType.ConnectionInit:
        if (caller) channel.close(CloseCode.TooManyInitialisationRequests, 'Too many initialisation requests');
        else initialise(message.payload ?? {});
        break;
      case MessageType.Subscribe:
        if (caller) operations.start(message.id, message.payload, caller);
        else channel.close(CloseCode.Unauthorized, 'UNAUTHENTICATED: Send connection_init first.');
        break;
      case MessageType.Complete:
        operations.stop(message.id);
        break;
      case MessageType.Ping:
        channel.send(stringifyMessage({ type: MessageType.Pong, payload: message.payload }));
        break;
      case MessageType.Pong:
        break;
      default:
        channel.close(CloseCode.BadRequest, 'BAD_USER_INPUT: This is not a graphql-ws client message.');
    }
  }

  function guarded(step: () => void): void {
    try {
      step();
    } catch (error) {
      channel.expel(error);
    }
  }

  channel.listen(
    (text) => guarded(() => handle(readMessage(text))),
    () => {
      stopInitTimer();
      leave?.();
      operations.stopAll();
    },
  );
  guarded(() => {
    leave = parts.connections.add(connection, arrival, undefined);
  });
}

function readMessage(text: string): Message | undefined {
  try {
    return parseMessage(text);
  } catch {
    return undefined;
  }
}

/** Besides `apiKey`, the two header names work, since many clients pass their HTTP headers here. */
function keyIn(connectionParams: Readonly<Record<string, unknown>>): string | undefined {
  const named = new Map(Object.entries(connectionParams).map(([name, value]) => [name.toLowerCase(), value]));
  const key = named.get('apikey') || named.get('x-api-key') || bearerToken(named.get('authorization'));
  if (key === undefined || typeof key === 'string') return key;
  throw unauthenticated('connectionParams.apiKey must be a string.');
}
