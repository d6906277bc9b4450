import type { Duplex } from 'node:stream';
import { CloseCode } from 'graphql-ws';
import type { WebSocket } from 'ws';
import type { Stop } from '../../domain/clock.ts';
import { SlowReaderError } from '../../domain/errors.ts';
import { FAREWELL_MS } from '../guards/connections.ts';
import { watchSendBuffer } from '../guards/send-buffer.ts';
import { SMALL_ANSWER_BYTES } from '../guards/shares.ts';
import type { Parts } from '../parts.ts';

export const GOING_AWAY = 1001;
const TRY_AGAIN_LATER = 1013;
const MAX_REASON_LENGTH = 123;
const MAX_UNANSWERED_PINGS = 3;

const CLOSE_CODES: Readonly<Record<string, number>> = {
  UNAUTHENTICATED: CloseCode.Unauthorized,
  FORBIDDEN: CloseCode.Forbidden,
  LIMIT_EXCEEDED: CloseCode.TooManyInitialisationRequests,
};

/** One WebSocket, below the level of the protocol: its send buffer, its liveness and the ways in which it closes. */
export interface Channel {
  readonly id: string;
  readonly protocol: string;
  /** Whose unread bytes it holds, once the client has said who it is. */
  holder?: string;
  /** `onEnd` is called once, as soon as either side starts to close. No message follows it. */
  listen(onMessage: (text: string) => void, onEnd: () => void): void;
  send(text: string): void;
  /** For whole frames. `ws` holds none back while compression is off, so the order is kept. */
  readonly stream: Duplex;
  whenWritable(): Promise<void> | undefined;
  heartbeat(): void;
  close(code: number, reason: string): void;
  /** Closes with a reason that starts with the error's code. */
  expel(error: unknown): void;
  tooSlow(error: SlowReaderError): void;
}

export function createChannel(parts: Parts, socket: WebSocket, stream: Duplex, id: string): Channel {
  const { clock, logger } = parts.services.runtime;
  const whenWritable = watchSendBuffer(stream, clock, parts.limits, tooSlow);
  let onEnd: Stop | undefined;
  let unansweredPings = 0;

  function end(): void {
    const notify = onEnd;
    onEnd = undefined;
    notify?.();
  }

  function close(code: number, reason: string): void {
    const wasOpen = onEnd !== undefined;
    end();
    if (!wasOpen || socket.readyState === socket.CLOSED) return;
    socket.close(code, reason.replace(/[^ -~]/g, '?').slice(0, MAX_REASON_LENGTH));
    const stopTimer = clock.after(FAREWELL_MS, () => socket.terminate());
    socket.on('close', stopTimer);
  }

  function tooSlow(error: SlowReaderError): void {
    if (!onEnd) return;
    parts.metrics.slowReader('ws');
    close(TRY_AGAIN_LATER, `${error.code}: ${error.message}`);
  }

  /** What a client sends calls for replies, so one that does not read is not listened to either. */
  function heard(): void {
    unansweredPings = 0;
    const full = whenWritable();
    if (!full || socket.isPaused) return;
    socket.pause();
    void full.then(() => socket.resume());
  }

  /** Answers to queries cannot wait for the reader as events can, so they count against their caller's share. */
  function send(text: string): void {
    if (!onEnd) return;
    const { holder } = channel;
    if (holder === undefined || text.length + stream.writableLength <= SMALL_ANSWER_BYTES) {
      socket.send(text);
      return;
    }
    if (whenWritable() && !parts.shares.isReading(holder)) {
      tooSlow(new SlowReaderError('Ask for fewer large pages at once.'));
      return;
    }
    // `ws` calls back when the text has left, or never will.
    socket.send(text, parts.shares.holdUnread(holder, text.length));
  }

  const channel: Channel = {
    id,
    protocol: socket.protocol,
    listen(onMessage, listener) {
      onEnd = listener;
      socket.on('close', end).on('ping', heard).on('pong', heard);
      socket.on('message', (data) => {
        if (onEnd) onMessage(data.toString());
        heard();
      });
      // By now `ws` has sent the close code that fits: 1009 for a message over the size limit.
      socket.on('error', (err) => {
        logger.debug({ requestId: id, err }, 'A WebSocket broke the protocol');
        close(CloseCode.BadRequest, 'Invalid frame');
      });
    },
    send,
    stream,
    whenWritable,
    heartbeat() {
      // A full buffer has a time limit of its own, and a ping would only wait behind it.
      if (whenWritable()) return;
      if (unansweredPings++ < MAX_UNANSWERED_PINGS) socket.ping();
      else socket.terminate();
    },
    close,
    expel(error) {
      const {
        message,
        extensions: { code },
      } = parts.turnAway(error, id);
      close(CLOSE_CODES[code] ?? CloseCode.InternalServerError, `${code}: ${message}`);
    },
    tooSlow,
  };
  return channel;
}
