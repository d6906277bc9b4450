import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { createStore } from '../../src/store/index.ts';
import type { Endpoint, HttpProfile } from '../../src/upstream/http.ts';
import { createHttpClient } from '../../src/upstream/http-client.ts';
import { manualClock } from '../support/clocks.ts';
import { testCall, testRuntime } from '../support/runtime.ts';

export const KEY = 'canary/0123456789abcdef';

type Handler = (response: ServerResponse, request: IncomingMessage) => unknown;

export const reply =
  (status = 200, headers = {}, body: string | Buffer = '{"ok":true}'): Handler =>
  (response) =>
    response.writeHead(status, headers).end(body);

export const hang: Handler = () => {};

export async function startServer(handler: Handler = reply()) {
  const requests: { url: string; headers: IncomingMessage['headers']; response: ServerResponse }[] = [];
  const next: Handler[] = [];
  const server = createServer((request, response) => {
    response.sendDate = false;
    requests.push({ url: request.url, headers: request.headers, response });
    (next.shift() ?? handler)(response, request);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const { port } = server.address() as AddressInfo;
  return {
    server,
    port,
    origin: `http://127.0.0.1:${port}`,
    requests,
    paths: () => requests.map(({ url }) => url),
    received: (count: number) => expect.poll(() => requests.length).toBe(count),
    /** For the next requests, one each. */
    once: (...handlers: Handler[]) => void next.push(...handlers),
    always(replacement: Handler) {
      handler = replacement;
    },
  };
}

interface Options {
  env?: Record<string, string>;
  profile?: Partial<HttpProfile>;
  endpoint?: Partial<Endpoint<string, unknown>>;
}

/** A client on a manual clock, with one endpoint whose argument is the path, in front of a scripted vendor. */
export async function openClient({ env, profile, endpoint }: Options = {}) {
  const vendor = await startServer();
  const clock = manualClock();
  const logs: string[] = [];
  const outcomes: string[] = [];
  const lookups: boolean[] = [];
  const log = (fields, message) => void logs.push(`${message} ${JSON.stringify(fields)}`);
  const runtime = testRuntime({
    env,
    clock,
    logger: { debug: log, info: log, warn: log, error: log },
    meter: {
      upstreamCall: (_, outcome) => outcomes.push(outcome),
      cacheLookup: (_, hit) => lookups.push(hit),
      streamLag: () => {},
    },
  });
  const client = createHttpClient(runtime, await createStore(runtime), {
    source: 'KWERY',
    label: 'Kwery',
    baseUrl: vendor.origin,
    headers: { 'X-API-Key': KEY },
    secrets: [KEY],
    budgets: [],
    ...profile,
  });
  onTestFinished(() => client.close());
  const fetcher = client.endpoint({ request: (path: string) => ({ path }), decode: ({ body }) => body, ...endpoint });
  const get = (path = '/', call = {}) => fetcher(path, { ...testCall(), ...call });

  return {
    vendor,
    clock,
    client,
    runtime,
    logs,
    outcomes,
    lookups,
    get,
    /** The error of a call that must fail. */
    failure: (path = '/', call = {}) =>
      get(path, call).then(
        () => expect.unreachable('The call succeeded'),
        (error) => error,
      ),
    /** Waits until this many attempts have ended, then lets time pass. */
    async afterAttempts(count: number, ms: number) {
      await expect.poll(() => outcomes.length).toBe(count);
      await clock.advance(ms);
    },
  };
}

export const NO_RETRIES = { UPSTREAM_RETRIES: '0' };
