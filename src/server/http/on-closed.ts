import type { Socket } from 'node:net';
import type { Stop } from '../../domain/clock.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import type { Exchange } from './replies.ts';

const listenersOf = memoizeWeakly((socket: Socket) => {
  const listeners = new Set<() => void>();
  socket.once('close', () => {
    for (const listener of listeners) listener();
  });
  return listeners;
});

/**
 * Calls back once, when the response has been sent or its client has gone. The response's own `close` is not enough:
 * Node never emits it for one that waits behind another on a connection that breaks.
 */
export function onClosed({ request: { socket }, response }: Exchange, listener: () => void): Stop {
  const listeners = listenersOf(socket);
  const once = (): void => void (listeners.delete(once) && listener());
  listeners.add(once);
  response.on('close', once);
  if (socket.destroyed || response.closed) once();
  return () => {
    listeners.delete(once);
    response.off('close', once);
  };
}
