import { fileURLToPath } from 'node:url';
import { createClient } from 'graphql-ws';
import { request } from 'undici';
import { expect, onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { assembleGateway } from '../../src/app/gateway.ts';
import { systemClock } from '../../src/domain/clock.ts';
import { SOURCE_NAMES } from '../../src/domain/source-name.ts';
import type { Sandbox } from '../../src/sandbox/index.ts';
import { startTestSandbox, type TestSandboxOptions } from './sandbox.ts';

/** Or a developer's own keys, in the default file, would lock the tests out. */
const NO_KEYS = fileURLToPath(new URL('no-keys.json', import.meta.url));

export interface TestGatewayOptions extends TestSandboxOptions {
  /** Wins over the sandbox's settings, so it can point a source at another loopback server. */
  env?: Record<string, string>;
  /** A sandbox that is already running, for a second or a restarted gateway. It stays open. */
  sandbox?: Sandbox;
  /** False makes the gateway treat the sandbox's servers as real vendors. */
  simulated?: boolean;
  plugins?: object[];
}

/** A real gateway on a free loopback port, in front of a sandbox. */
export async function startTestGateway(options: TestGatewayOptions = {}) {
  const { clock = systemClock, simulated = true } = options;
  const sandbox = options.sandbox ?? (await startTestSandbox({ ...options, keepOpen: true }));
  const logs: string[] = [];
  const gateway = await assembleGateway({
    environment: { ...sandbox.settings, PORT: '0', API_KEYS_FILE: NO_KEYS, ...options.env },
    sources: options.sources ?? SOURCE_NAMES.filter((name) => sandbox.settings.SOURCES.split(',').includes(name)),
    simulated,
    clock,
    plugins: options.plugins,
    logDestination: { write: (line) => void logs.push(line) },
  }).catch(async (error) => {
    if (!options.sandbox) await sandbox.close();
    throw error;
  });

  let client: ReturnType<typeof connect> | undefined;
  let closed: Promise<void> | undefined;
  function close() {
    closed ??= (async () => {
      await client?.close();
      await gateway.close();
      if (!options.sandbox) await sandbox.close();
    })();
    return closed;
  }
  if (!options.keepOpen) onTestFinished(close);

  const { url, port } = await gateway.listen();
  client = connect(url);
  const { world, vendor } = sandbox;
  return { ...client, url, port, services: gateway.services, sandbox, world, vendor, logs, close };
}

/** Clients for a gateway at this origin: plain HTTP, and the official graphql-ws client on one shared socket. */
export function connect(origin: string) {
  const socket = createClient({
    url: `${origin.replace('http', 'ws')}/graphql`,
    webSocketImpl: WebSocket,
    retryAttempts: 0,
  });

  /** The whole result: `data` and `errors`. */
  async function query(source: string, variables?: object, headers?: Record<string, string>) {
    const { body } = await request(`${origin}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify({ query: source, variables }),
    });
    return JSON.parse(await body.text());
  }

  return {
    query,
    /** The data of a query that must have no errors. */
    async data(source: string, variables?: object) {
      const result = await query(source, variables);
      expect(result.errors).toBeUndefined();
      return result.data;
    },
    /** The first error of a query that must have one: its message and extensions. */
    async error(source: string, variables?: object) {
      const { errors } = await query(source, variables);
      expect(errors).toBeDefined();
      return { message: errors[0].message, ...errors[0].extensions };
    },
    /** Collects what arrives: `messages` holds each result's data, `errors` every GraphQL error or close event. */
    subscribe(source: string, variables?: Record<string, unknown>) {
      const subscription = { messages: [], errors: [], ended: false, stop: () => {} };
      subscription.stop = socket.subscribe(
        { query: source, variables },
        {
          next({ data, errors }) {
            if (data) subscription.messages.push(data);
            subscription.errors.push(...(errors ?? []));
          },
          error(error) {
            subscription.errors.push(...[error].flat());
            subscription.ended = true;
          },
          complete() {
            subscription.ended = true;
          },
        },
      );
      return subscription;
    },
    /** `dispose` rejects if the socket is still connecting to a gateway that has gone. */
    close: () => Promise.resolve(socket.dispose()).catch(() => {}),
  };
}
