import { isSafeNumber, parse } from 'lossless-json';
import { fetch } from 'undici';
import WebSocket from 'ws';
import type { Runtime } from '../../config/runtime.ts';
import { every } from '../../domain/clock.ts';
import { type ErrorCode, GatewayError } from '../../domain/errors.ts';
import type { Sourced } from '../../domain/provenance.ts';
import type { Store } from '../../store/store.ts';
import type { Endpoint, Fetcher, HttpClient, HttpProfile } from '../../upstream/http.ts';
import type { ReconnectingSocket, SocketProfile } from '../../upstream/socket.ts';

// The least that lets the layers above run: no retries, budgets, breaker or Redis.

function readJson(text: string): unknown {
  try {
    return parse(text, null, (digits) => (isSafeNumber(digits) ? Number(digits) : digits));
  } catch {
    return undefined;
  }
}

export async function createStore(_runtime: Runtime): Promise<Store> {
  return {
    counters: { take: async ({ limit }) => ({ allowed: true, remaining: limit, retryAfterMs: 0 }) },
    feeds: { join: (member) => member.hold(member.onMessage) },
    status: () => 'memory',
    close: async () => {},
  };
}

export function createHttpClient({ clock, simulated }: Runtime, _store: Store, profile: HttpProfile): HttpClient {
  const { source } = profile;
  const failure = (code: ErrorCode): GatewayError => new GatewayError(code, `${profile.label}: ${code}`, { source });
  const budgets = new Map(profile.budgets.map((budget) => [budget.name, { ...budget, remaining: budget.limit }]));

  function endpoint<Args, Value>(route: Endpoint<Args, Value>): Fetcher<Args, Value> {
    const held = new Map<string, { answer: Promise<Sourced<Value>>; untilMs: number }>();
    return async (args, call) => {
      const { method = 'GET', path, query = {}, body } = route.request(args);
      const url = new URL(profile.baseUrl + path);
      for (const [name, value] of Object.entries(query))
        if (value !== undefined) url.searchParams.set(name, `${value}`);
      const key = `${url} ${JSON.stringify(body)}`;
      const known = held.get(key);
      if (known && clock.now() < known.untilMs && !route.writes) return known.answer;
      call.spend(source);
      const fetchedAtMs = clock.now();
      async function send(): Promise<Sourced<Value>> {
        const headers = { ...profile.headers, ...(body !== undefined && { 'content-type': 'application/json' }) };
        const reply = await fetch(url, {
          method,
          headers,
          body: JSON.stringify(body),
          signal: AbortSignal.timeout(5000),
        })
          .then(async (got) => ({
            status: got.status,
            headers: Object.fromEntries(got.headers),
            body: readJson(await got.text()),
          }))
          .catch(() => Promise.reject(failure('UPSTREAM_UNAVAILABLE')));
        const verdict = route.classify?.(reply) ?? profile.classify?.(reply);
        if (verdict instanceof GatewayError) throw verdict;
        if (verdict !== 'answer') {
          if (reply.status >= 500) throw failure('UPSTREAM_UNAVAILABLE');
          if (reply.status === 429) throw failure('UPSTREAM_RATE_LIMITED');
          if ([401, 402, 403, 418, 451].includes(reply.status)) throw failure('UPSTREAM_DENIED');
          if (reply.status >= 300 || reply.body === undefined) throw failure('UPSTREAM_BAD_RESPONSE');
        }
        return { value: route.decode(reply, args), provenance: { source, fetchedAtMs, stale: false, simulated } };
      }
      const entry = { answer: send(), untilMs: Number.POSITIVE_INFINITY };
      held.set(key, entry);
      entry.answer.then(
        () => Object.assign(entry, { untilMs: fetchedAtMs + (route.lifetimeMs ?? 0) }),
        () => held.delete(key),
      );
      return entry.answer;
    };
  }
  return {
    endpoint,
    setBudget: (budget, remaining = budget.limit) => void budgets.set(budget.name, { ...budget, remaining }),
    health: () => 'UNTRIED',
    budgets: async () => [...budgets.values()],
    close: async () => {},
  };
}

export function openSocket({ clock }: Runtime, profile: SocketProfile): ReconnectingSocket {
  const lifetime = new AbortController();
  let stop = (): void => {};
  function again(): void {
    if (lifetime.signal.aborted) return;
    stop = clock.after(200, () => void connect().catch(again));
    profile.onDown();
  }
  async function connect(): Promise<void> {
    const { url, headers, heartbeatMs = profile.heartbeatMs } = await profile.target(lifetime.signal);
    if (lifetime.signal.aborted) return;
    const socket = new WebSocket(url, { headers });
    const connection = {
      send(message: unknown): void {
        if (socket.readyState === socket.OPEN)
          socket.send(typeof message === 'string' ? message : JSON.stringify(message));
      },
      reconnect: (): void => socket.terminate(),
    };
    stop = connection.reconnect;
    socket
      .on('error', () => {})
      .on('close', again)
      .on('open', () => profile.onOpen(connection));
    socket.on(
      'close',
      every(clock, heartbeatMs, () => profile.ping && connection.send(profile.ping())),
    );
    socket.on('message', (data) => {
      try {
        profile.onMessage(readJson(String(data)) ?? String(data), connection);
      } catch {
        socket.terminate();
      }
    });
  }
  connect().catch(again);
  return {
    close() {
      lifetime.abort();
      stop();
    },
  };
}
