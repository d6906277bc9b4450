import { SlowReaderError } from '../../domain/errors.ts';
import { cancel, known, type Operation } from '../execution/operation.ts';
import { type Connection, FAREWELL_MS } from '../guards/connections.ts';
import { watchSendBuffer } from '../guards/send-buffer.ts';
import type { Parts } from '../parts.ts';
import { onClosed } from './on-closed.ts';
import type { Exchange } from './replies.ts';

/** Copies Yoga's event stream or multipart body to the client, at the client's pace. */
export async function sendStream(
  parts: Parts,
  exchange: Exchange,
  operation: Operation,
  body: AsyncIterable<Uint8Array>,
): Promise<void> {
  const { request, response, headers } = exchange;
  const { clock } = parts.services.runtime;
  const { subscription, size } = operation;
  const caller = known(operation, 'caller');
  const cutAfter = (delayMs: number): void =>
    void onClosed(
      exchange,
      clock.after(delayMs, () => request.socket.destroy()),
    );

  function expel(error: unknown): void {
    subscription?.reject(error);
    cutAfter(FAREWELL_MS);
  }
  const connection: Connection = {
    transport: 'sse',
    expel,
    drain() {
      // Without `complete`, a client takes the end for a lost connection and makes a new one.
      response.end();
      cutAfter(FAREWELL_MS);
    },
  };
  const whenWritable = watchSendBuffer(response, clock, parts.limits, expel);
  try {
    if (subscription) {
      // Either may have changed while the subscription was starting, and neither would be noticed later.
      parts.lifecycle.requireServing();
      parts.identify(operation.visitor);
      onClosed(exchange, parts.connections.add(connection, operation.visitor, caller));
      subscription.onFailure = (error) => {
        if (error instanceof SlowReaderError) parts.metrics.slowReader('sse');
        cutAfter(error instanceof SlowReaderError ? FAREWELL_MS : parts.limits.stallMs);
      };
    }
  } catch (error) {
    cancel(operation);
    throw error;
  }

  response.writeHead(200, { ...headers, 'cache-control': 'no-store, no-transform', 'x-accel-buffering': 'no' });
  // To the end even when nobody reads, since Yoga stops its pings only there.
  for await (const chunk of body) {
    if (operation.cancelled || response.writableEnded) continue;
    response.write(chunk);
    const full = whenWritable();
    if (!full) continue;
    // What is still to come of a deferred answer waits in memory too.
    const release = parts.shares.holdUnread(
      caller.holder,
      Math.max(response.writableLength, size?.parts ? size.bytes : 0),
    );
    await new Promise<void>((resolve) => {
      const forget = onClosed(exchange, resolve);
      void full.then(forget).then(resolve);
    });
    release();
  }
  response.end();
  cutAfter(parts.limits.stallMs);
}
