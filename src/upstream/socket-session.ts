import WebSocket from 'ws';
import type { Runtime } from '../config/runtime.ts';
import { MEGABYTE, UPSTREAM_MAX_REPLY_MB, UPSTREAM_TIMEOUT_MS } from '../config/upstream-settings.ts';
import { every, type Stop } from '../domain/clock.ts';
import { parseJson } from './json.ts';
import { proxyFor } from './proxy.ts';
import { socketAgent } from './proxy-agents.ts';
import { createRedactor } from './redaction.ts';
import type { Connection, SocketProfile, SocketTarget } from './socket.ts';

export interface SessionEvents {
  onOpen(): void;
  /** Called once, never from within a call to the connection, and not after the session was stopped. */
  onEnd(reason: string): void;
}

const SILENT_HEARTBEATS = 2.5;
/** Counting checks since the last sign of life spares a timer for every message. */
const CHECKS_PER_SILENCE = 4;

/** One attempt to connect, and the life of that connection. */
export function startSession(runtime: Runtime, profile: SocketProfile, events: SessionEvents): Stop {
  const { clock, settings } = runtime;
  const lifetime = new AbortController();
  const { signal } = lifetime;
  let redactor = createRedactor([]);
  let stopped = false;

  function end(reason: unknown): void {
    if (signal.aborted) return;
    lifetime.abort();
    queueMicrotask(() => stopped || events.onEnd(redactor.describe(reason)));
  }

  function untilEnd(stop: Stop): Stop {
    signal.addEventListener('abort', () => stop());
    return stop;
  }

  function guarded(task: () => void): void {
    try {
      if (!signal.aborted) task();
    } catch (error) {
      end(error);
    }
  }

  function watch(socket: WebSocket, connection: Connection, heartbeatMs: number): void {
    let silentChecks = 0;
    const heard = (): void => {
      silentChecks = 0;
    };
    socket.on('message', heard).on('ping', heard).on('pong', heard);
    const checkMs = (SILENT_HEARTBEATS * heartbeatMs) / CHECKS_PER_SILENCE;
    untilEnd(every(clock, checkMs, () => ++silentChecks > CHECKS_PER_SILENCE && end('it has fallen silent')));
    const ping = (): void => (profile.ping ? connection.send(profile.ping()) : socket.ping());
    untilEnd(every(clock, heartbeatMs, () => guarded(ping)));
  }

  function dial({ url, headers }: SocketTarget): WebSocket {
    const address = new URL(url);
    // Any long word of a header may be a key, such as the one after `Bearer`.
    const secrets = Object.values(headers ?? {}).flatMap((text) => text.match(/\S{8,}/g) ?? []);
    redactor = createRedactor(secrets, url);
    const proxy = proxyFor(settings, address);
    const socket = new WebSocket(address, {
      headers: { 'user-agent': 'wickgate', ...headers },
      maxPayload: settings.get(UPSTREAM_MAX_REPLY_MB) * MEGABYTE,
      perMessageDeflate: false,
      followRedirects: false,
      agent: proxy && socketAgent(proxy, signal),
    });
    untilEnd(() => socket.terminate());
    return socket.on('error', end).on('close', (code) => end(`it closed with code ${code}`));
  }

  async function connect(): Promise<void> {
    const stopDeadline = untilEnd(clock.after(settings.get(UPSTREAM_TIMEOUT_MS), () => end('the handshake timed out')));
    const target = await profile.target(signal);
    signal.throwIfAborted();
    const socket = dial(target);
    const connection: Connection = {
      send(message) {
        if (socket.readyState !== socket.OPEN) return;
        socket.send(typeof message === 'string' ? message : JSON.stringify(message));
      },
      reconnect: end,
    };
    socket.on('open', () => {
      stopDeadline();
      watch(socket, connection, target.heartbeatMs ?? profile.heartbeatMs);
      events.onOpen();
      guarded(() => profile.onOpen(connection));
    });
    socket.on('message', (data) => {
      const text = redactor.reply(String(data));
      runtime.recorder?.message(profile.source, text);
      const json = parseJson(text);
      guarded(() => profile.onMessage(json === undefined ? text : json, connection));
    });
  }

  connect().catch(end);
  return () => {
    stopped = true;
    lifetime.abort();
  };
}
