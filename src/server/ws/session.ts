import type { IncomingMessage } from 'node:http';
import { parse } from 'graphql';
import { CloseCode, makeServer, type SubscribePayload } from 'graphql-ws';
import type { Stop } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import { unauthenticated } from '../auth/callers.ts';
import type { Visitor } from '../auth/origin-check.ts';
import { createOperation, type Operation } from '../execution/operation.ts';
import type { Connection } from '../guards/connections.ts';
import { overLimit } from '../guards/limits.ts';
import { toFetchRequest } from '../http/graphql-route.ts';
import { shuttingDown } from '../lifecycle.ts';
import type { Parts } from '../parts.ts';
import { type Channel, GOING_AWAY } from './channel.ts';
import { OperationFailure, SocketOperation } from './operation.ts';

type ConnectionParams = Readonly<Record<string, unknown>> | undefined;

/** One socket's state beside the library's. */
interface Session {
  readonly channel: Channel;
  readonly connection: Connection;
  /** Kept only for an embedder's plugins. */
  readonly request: IncomingMessage | undefined;
  readonly running: Map<string, Operation>;
  visitor: Visitor;
  leave?: Stop;
  started: number;
  draining: boolean;
}

/** The library wants a document to see whether to call `execute`. The client's own is parsed by Yoga. */
const ANY_QUERY = parse('{ __typename }');

/** The library's reasons, in words that start with an error code and give the remedy. */
const REASONS: Readonly<Record<number, string>> = {
  [CloseCode.BadRequest]: 'BAD_USER_INPUT: This is not a graphql-ws client message.',
  [CloseCode.Unauthorized]: 'UNAUTHENTICATED: Send connection_init first.',
  [CloseCode.SubprotocolNotAcceptable]:
    'Use the graphql-transport-ws subprotocol, which the graphql-ws library speaks.',
};

/** Gives the function that serves one WebSocket with graphql-ws's server. */
export function createSessions(parts: Parts): (channel: Channel, visitor: Visitor, request: IncomingMessage) => void {
  const { engine, limits, connections } = parts;
  const { clock } = parts.services.runtime;
  const bareRequest = new engine.yoga.fetchAPI.Request('http://localhost/graphql', { method: 'POST' });

  function start(
    session: Session,
    id: string,
    params: SubscribePayload,
    connectionParams: ConnectionParams,
  ): SocketOperation {
    const { channel, visitor, running, request } = session;
    const operation = createOperation({
      id: `${channel.id}.${++session.started}`,
      transport: 'ws',
      visitor,
      receivedAtMs: clock.now(),
      takesEvents: true,
      takesParts: true,
    });
    const cause = `This socket already runs ${limits.subscriptions} operations`;
    const tooMany =
      running.size >= limits.subscriptions && overLimit('subscriptions', cause, 'Complete one first.', true);
    const refusal = session.draining ? shuttingDown() : tooMany;
    running.set(id, operation);
    return new SocketOperation(parts, channel, id, operation, async () => {
      if (refusal) return { errors: [parts.turnAway(refusal, operation.id)] };
      const { query, operationName, variables, extensions } = params;
      const given = {
        query,
        operationName: operationName ?? undefined,
        variables: variables ?? undefined,
        extensions: extensions ?? undefined,
      };
      // A request of its own, since plugins remember by the request that they have checked it.
      const fetchRequest = request ? toFetchRequest(parts, request, 'POST') : bareRequest;
      const context = { wickgate: operation, connectionParams, req: request, extra: request && { request } };
      const outcome = await engine.run(given, fetchRequest, context);
      closeIfDrained(session);
      return outcome;
    });
  }

  const server = makeServer<Record<string, unknown>, Session>({
    // Its timer would not follow the gateway's clock.
    connectionInitWaitTimeout: 0,
    onConnect({ extra: session, connectionParams }) {
      session.visitor = { ...session.visitor, apiKey: keyIn(parts, connectionParams) ?? session.visitor.apiKey };
      const caller = parts.identify(session.visitor);
      session.leave?.();
      session.leave = connections.add(session.connection, session.visitor, caller);
      session.channel.holder = caller.holder;
    },
    onSubscribe: () => ({ schema: parts.schema, document: ANY_QUERY }),
    execute: () => ({}),
    onOperation: ({ extra, connectionParams }, id, params) => start(extra, id, params, connectionParams),
    // Or the library would take the masked errors for `GraphQLError` objects.
    onNext: (_context, _id, _params, _args, result) => result,
    onError: ({ extra: { channel } }, _id, _params, [error]) =>
      error?.originalError instanceof OperationFailure
        ? error.originalError.errors
        : [parts.turnAway(error, channel.id)],
    onComplete: ({ extra: { running } }, id) => void running.delete(id),
  });

  return (channel, visitor, request) => {
    const session: Session = {
      channel,
      visitor,
      request: parts.plugins.length > 0 ? request : undefined,
      running: new Map(),
      started: 0,
      draining: false,
      connection: {
        transport: 'ws',
        heartbeat: channel.heartbeat,
        expel: channel.expel,
        drain() {
          session.draining = true;
          closeIfDrained(session);
        },
      },
    };
    const stopInitTimer = clock.after(limits.initMs, () => {
      if (channel.holder === undefined)
        channel.close(
          CloseCode.ConnectionInitialisationTimeout,
          'LIMIT_EXCEEDED: connection_init did not come in time.',
        );
    });
    let onMessage: ((text: string) => Promise<void>) | undefined;
    let closed: (() => Promise<void>) | undefined;
    channel.listen(
      // An operation's handler settles when its last message has been sent.
      (text) =>
        onMessage?.(text).then(
          () => closeIfDrained(session),
          (error: unknown) => fail(channel, error),
        ),
      () => {
        stopInitTimer();
        session.leave?.();
        void closed?.();
      },
    );
    try {
      session.leave = connections.add(session.connection, visitor, undefined);
    } catch (error) {
      return channel.expel(error);
    }
    closed = server.opened(
      {
        protocol: channel.protocol,
        send: channel.send,
        close: (code = CloseCode.InternalServerError, reason = '') => channel.close(code, REASONS[code] ?? reason),
        onMessage: (listener) => {
          onMessage = listener;
        },
      },
      session,
    );
  };
}

/** A socket that is draining closes as soon as only subscriptions are left. */
function closeIfDrained({ draining, running, channel }: Session): void {
  if (draining && [...running.values()].every(({ subscription }) => subscription)) {
    channel.close(GOING_AWAY, 'The gateway is shutting down.');
  }
}

/** The library throws at a message that only a server may send. */
function fail(channel: Channel, error: unknown): void {
  const isClientsFault = !(error instanceof GatewayError) && String(error).includes('Unexpected message');
  if (isClientsFault) channel.close(CloseCode.BadRequest, REASONS[CloseCode.BadRequest] ?? '');
  else channel.expel(error);
}

/** Besides `apiKey`, the two header names work, since many clients pass their HTTP headers here. */
function keyIn({ originCheck }: Parts, connectionParams: ConnectionParams = {}): string | undefined {
  const named = new Map(Object.entries(connectionParams).map(([name, value]) => [name.toLowerCase(), value]));
  const key = named.get('apikey') || named.get('x-api-key') || originCheck.bearerKey(named.get('authorization'));
  if (key === undefined || typeof key === 'string') return key;
  throw unauthenticated('connectionParams.apiKey must be a string.');
}
