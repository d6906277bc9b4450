import type { Runtime } from '../../config/runtime.ts';
import { EXPOSED_DEFAULTS, MAX_SOCKETS_PER_CALLER } from '../../config/server-settings.ts';
import { every, type Stop } from '../../domain/clock.ts';
import { GatewayError } from '../../domain/errors.ts';
import { SECOND_MS } from '../../domain/time.ts';
import type { Caller, Identify } from '../auth/callers.ts';
import type { Visitor } from '../auth/origin-check.ts';

/** A WebSocket or an event stream. */
export interface Connection {
  readonly transport: 'ws' | 'sse';
  /** Yoga sends an event stream's. */
  heartbeat?(): void;
  /** Ends it, telling the client why. */
  expel(error: GatewayError): void;
  /** Ends it so that the client connects again, once its queries and mutations have been answered. */
  drain(): void;
}

/** Every long-lived connection: counted per caller, kept alive, and ended when its key or the gateway is. */
export interface Connections {
  /** Throws `LIMIT_EXCEEDED`. The caller is undefined for a socket that has yet to send `connection_init`. */
  add(connection: Connection, visitor: Visitor, caller: Caller | undefined): Stop;
  /** Ends those that their keys would no longer let in. */
  reauthorize(): void;
  startHeartbeat(): Stop;
  drain(): void;
  counts(): Record<Connection['transport'], number>;
}

/** Well under the 60 seconds after which common proxies drop a silent connection. */
const HEARTBEAT_MS = 20 * SECOND_MS;

/** How long a client gets to read the last words on a connection before it is cut. */
export const FAREWELL_MS = 2 * SECOND_MS;

export function createConnections({ clock, settings }: Runtime, identify: Identify, exposed: boolean): Connections {
  const setLimit = settings.get(MAX_SOCKETS_PER_CALLER);
  const entries = new Set<{ connection: Connection; visitor: Visitor; caller: Caller | undefined }>();
  const held = new Map<string, number>();

  return {
    add(connection, visitor, caller) {
      const socketsPerCaller =
        setLimit ?? (exposed || !visitor.address.loopback ? EXPOSED_DEFAULTS.socketsPerCaller : 0);
      const holder = caller?.holder ?? `connecting ${visitor.address.network}`;
      const count = held.get(holder) ?? 0;
      if (socketsPerCaller > 0 && count >= socketsPerCaller) {
        const message = `Over ${socketsPerCaller} open connections (MAX_SOCKETS_PER_CALLER). Share one WebSocket.`;
        throw new GatewayError('LIMIT_EXCEEDED', message, { retryable: true });
      }
      const entry = { connection, visitor, caller };
      entries.add(entry);
      held.set(holder, count + 1);
      return () => {
        if (!entries.delete(entry)) return;
        const left = (held.get(holder) ?? 1) - 1;
        if (left > 0) held.set(holder, left);
        else held.delete(holder);
      };
    },
    reauthorize() {
      for (const { connection, visitor, caller } of entries) {
        if (!caller) continue;
        try {
          const { scopes } = identify(visitor);
          if (caller.scopes.every((scope) => scopes.includes(scope))) continue;
          connection.expel(new GatewayError('FORBIDDEN', 'The API key has lost a scope. Connect again.'));
        } catch (error) {
          if (!(error instanceof GatewayError)) throw error;
          connection.expel(error);
        }
      }
    },
    startHeartbeat: () =>
      every(clock, HEARTBEAT_MS, () => {
        for (const { connection } of entries) connection.heartbeat?.();
      }),
    drain() {
      for (const { connection } of entries) connection.drain();
    },
    counts() {
      const counts = { ws: 0, sse: 0 };
      for (const { connection } of entries) counts[connection.transport]++;
      return counts;
    },
  };
}
