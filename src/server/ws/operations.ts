import { CloseCode, MessageType, stringifyMessage } from 'graphql-ws';
import type { Stop } from '../../domain/clock.ts';
import type { Caller } from '../auth/callers.ts';
import type { Answer } from '../execution/answer.ts';
import type { ClientError } from '../execution/errors.ts';
import { asBytes, directFrame } from '../fast/direct-frames.ts';
import type { Params } from '../guards/admission.ts';
import { overLimit } from '../guards/limits.ts';
import { shuttingDown } from '../lifecycle.ts';
import type { Parts } from '../parts.ts';
import { type Channel, GOING_AWAY } from './channel.ts';

/** The operations on one socket, by the ids that the client gave them. Each ends without touching the others. */
export interface SocketOperations {
  start(id: string, params: Params, caller: Caller): void;
  stop(id: string): void;
  stopAll(): void;
  /** Closes the socket as soon as only subscriptions are left. */
  drain(): void;
}

interface Entry {
  stop?: Stop;
  subscribed?: true;
}

export function createSocketOperations(parts: Parts, channel: Channel): SocketOperations {
  const { pipeline, limits } = parts;
  const running = new Map<string, Entry>();
  let started = 0;
  let draining = false;

  function closeIfDrained(): void {
    if (!draining || [...running.values()].some(({ subscribed }) => !subscribed)) return;
    draining = false;
    channel.close(GOING_AWAY, 'The gateway is shutting down.');
  }

  function stop(id: string): void {
    const entry = running.get(id);
    running.delete(id);
    entry?.stop?.();
    closeIfDrained();
  }

  function next(id: string, { json }: Answer): void {
    channel.send(`${headOf(id)}${json}}`);
  }

  function eventSender(id: string): (answer: Answer) => void {
    if (!parts.fastPaths.includes('direct-frames')) return (answer) => next(id, answer);
    const headBytes = asBytes(headOf(id));
    const { sendFrame } = channel;
    return (answer) => {
      const frame = directFrame(headBytes, answer);
      if (frame) sendFrame(frame);
      else next(id, answer);
    };
  }

  function complete(id: string): void {
    channel.send(stringifyMessage({ id, type: MessageType.Complete }));
    stop(id);
  }

  function fail(id: string, payload: readonly ClientError[]): void {
    channel.send(stringifyMessage({ id, type: MessageType.Error, payload }));
    stop(id);
  }

  async function run(id: string, requestId: string, params: Params, caller: Caller): Promise<void> {
    const entry: Entry = {};
    running.set(id, entry);
    const receivedAtMs = parts.services.runtime.clock.now();
    const admitted = await pipeline.admit({ id: requestId, transport: 'ws', caller, params, receivedAtMs });
    // Compared by entry, because the client may have completed this id and used it again meanwhile.
    if (running.get(id) !== entry) return;
    if ('errors' in admitted) return fail(id, admitted.errors);

    if (admitted.definition.operation !== 'subscription') {
      entry.stop = pipeline.answer(admitted, (answer) => {
        if (!answer) return;
        next(id, answer);
        complete(id);
      });
      return;
    }
    entry.subscribed = true;
    entry.stop = pipeline.subscribe(admitted, {
      whenWritable: channel.whenWritable,
      next: eventSender(id),
      complete: () => complete(id),
      fail: (errors) => fail(id, errors),
      tooSlow: channel.tooSlow,
    });
    closeIfDrained();
  }

  function start(id: string, params: Params, caller: Caller): void {
    const requestId = `${channel.id}.${++started}`;
    const refuse = (error: unknown): void => fail(id, parts.turnAway(error, requestId));
    if (running.has(id)) {
      channel.close(CloseCode.SubscriberAlreadyExists, `Subscriber for ${id} already exists`);
    } else if (draining) {
      refuse(shuttingDown());
    } else if (running.size >= limits.subscriptions) {
      const cause = `This socket already runs ${limits.subscriptions} operations`;
      refuse(overLimit('subscriptions', cause, 'Complete one first.', true));
    } else {
      run(id, requestId, params, caller).catch(refuse);
    }
  }

  return {
    start,
    stop,
    stopAll() {
      draining = false;
      for (const id of running.keys()) stop(id);
    },
    drain() {
      draining = true;
      closeIfDrained();
    },
  };
}

/** A `next` message up to its payload. */
function headOf(id: string): string {
  return `{"id":${JSON.stringify(id)},"type":"${MessageType.Next}","payload":`;
}
