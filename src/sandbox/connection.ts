import type { WebSocket } from 'ws';
import { type Clock, every } from '../domain/clock.ts';
import type { SandboxConnection, SandboxRequest } from './vendor.ts';
import { fromJson, toJson } from './wire.ts';

export interface ControlledConnection extends SandboxConnection {
  /** The latest messages from the client. */
  readonly received: unknown[];
  /** Cuts the connection with no closing handshake. */
  drop(): void;
  /** Stays connected but sends nothing more: no pushes, and with `everything` no answers either. */
  mute(what: 'pushes' | 'everything'): void;
}

/** The sandbox can run for days, so what it keeps for tests to inspect is bounded. */
export function record<T>(log: T[], entry: T): void {
  if (log.push(entry) > 20_000) log.splice(0, 10_000);
}

/** Expects a server with `autoPong` off. */
export function wrapConnection(socket: WebSocket, request: SandboxRequest, clock: Clock): ControlledConnection {
  const received: unknown[] = [];
  const listeners: ((message: unknown) => void)[] = [];
  let muted: 'pushes' | 'everything' | undefined;
  let answering = false;

  socket.on('error', () => socket.terminate());
  socket.on('ping', (payload) => muted !== 'everything' && socket.pong(payload));
  socket.on('message', (data) => {
    const message = fromJson(String(data)) ?? String(data);
    record(received, message);
    answering = true;
    for (const listener of listeners) listener(message);
    answering = false;
  });

  return {
    request,
    received,
    topics: new Set(),
    send(message) {
      if (muted === 'everything' || (muted === 'pushes' && !answering)) return;
      socket.send(typeof message === 'string' ? message : toJson(message));
    },
    ping: () => muted !== 'everything' && socket.ping(),
    close: (code, reason) => socket.close(code, reason),
    drop: () => socket.terminate(),
    mute(what) {
      muted = what;
    },
    every: (periodMs, task) => socket.once('close', every(clock, periodMs, task)),
    onMessage: (listener) => listeners.push(listener),
    onClose: (listener) => socket.once('close', listener),
  };
}
