import type { ServerResponse } from 'node:http';
import type { SlowReaderError } from '../../domain/errors.ts';
import type { Visitor } from '../auth/origin-check.ts';
import { type Connection, FAREWELL_MS } from '../connections.ts';
import { type ClientError, toClientErrors } from '../execution/errors.ts';
import type { Operation } from '../guards/admission.ts';
import type { Parts } from '../parts.ts';
import { watchSendBuffer } from '../send-buffer.ts';

const COMMENT = ':\n\n';
const COMPLETE = 'event: complete\ndata:\n\n';

function nextEvent(json: string | Buffer): string {
  return `event: next\ndata: ${json}\n\n`;
}

/**
 * Serves a subscription as graphql-sse's "distinct connections" mode has it. It writes to the response itself, since
 * Yoga's stream would hide how much is unsent.
 */
export function streamEvents(parts: Parts, response: ServerResponse, visitor: Visitor, operation: Operation): void {
  const { clock, logger } = parts.services.runtime;
  const { id, caller } = operation.request;

  function end(lastWords: string, patienceMs: number): void {
    if (response.writableEnded || response.destroyed) return;
    stop();
    const stopTimer = clock.after(patienceMs, () => response.destroy());
    response.on('close', stopTimer).end(lastWords);
  }
  function fail(errors: readonly ClientError[], patienceMs = parts.limits.stallMs): void {
    end(nextEvent(JSON.stringify({ errors })) + COMPLETE, patienceMs);
  }
  function tooSlow(error: SlowReaderError): void {
    parts.metrics.slowReader('sse');
    fail(toClientErrors([error], id, logger), FAREWELL_MS);
  }

  const whenWritable = watchSendBuffer(response, clock, parts.limits, tooSlow);
  const connection: Connection = {
    transport: 'sse',
    heartbeat() {
      if (!response.writableEnded && !whenWritable()) response.write(COMMENT);
    },
    expel: (error) => fail(parts.turnAway(error, id), FAREWELL_MS),
    // Without `complete`, a client takes the end for a lost connection and makes a new one.
    drain: () => end('', FAREWELL_MS),
  };

  // Either may have changed while the body was on its way, and neither would be noticed later.
  parts.lifecycle.requireServing();
  parts.identify(visitor);
  const leave = parts.connections.add(connection, visitor, caller);
  response.writeHead(200, {
    'content-type': 'text/event-stream; charset=utf-8',
    'cache-control': 'no-store, no-transform',
    'x-accel-buffering': 'no',
  });
  response.write(COMMENT);
  const stop = parts.pipeline.subscribe(operation, {
    whenWritable,
    next: ({ json }) => void response.write(nextEvent(json)),
    complete: () => end(COMPLETE, parts.limits.stallMs),
    fail,
    tooSlow,
  });
  response.on('close', stop).on('close', leave);
}
