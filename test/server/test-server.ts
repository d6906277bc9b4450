import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createSchema } from 'graphql-yoga';
import { onTestFinished } from 'vitest';
import { type Clock, systemClock } from '../../src/domain/clock.ts';
import { GatewayError, SlowReaderError } from '../../src/domain/errors.ts';
import { Mailbox } from '../../src/domain/mailbox.ts';
import { runKeysCommand } from '../../src/server/auth/keys/command.ts';
import { createServer } from '../../src/server/index.ts';
import { createLogger } from '../../src/server/logger.ts';
import { createMetrics } from '../../src/server/metrics.ts';
import { createStore } from '../../src/store/index.ts';
import { testRuntime } from '../support/runtime.ts';

const typeDefs = `
  scalar Even
  type Item { id: Int, failing: Int, held: String, inner: Item, items(first: Int): ItemConnection }
  type ItemConnection { nodes: [Item] }
  type Query {
    hello(name: String): String
    half(of: Even! = 2): Int
    count(ids: [Int]): Int
    items(first: Int): ItemConnection
    caller: String
    scopes: [String]
    spend(calls: Int!): Int
    vendorDown: Int
    bug: Int
    held: String
    deaf: String
    padding(bytes: Int!): String
    rows(first: Int!): ItemConnection
    fresh(forMs: Int!): Int
  }
  type Mutation { change: Boolean }
  type Tick { n: Int, closed: Boolean, padding: String, contextNumber: Int, spend(calls: Int!): Int, priced: Int }
  type Subscription { ticks(held: Boolean): Tick, unknownMarket: Int, bug: Int }
`;

/** A schema whose resolvers a test can hold, release and feed. */
function createProbe() {
  const contexts = new Map();
  const probe = {
    resolved: 0,
    aborted: 0,
    outdated: false,
    refused: new Set(),
    held: [],
    mailboxes: new Set(),
    release() {
      for (const release of probe.held.splice(0)) release('released');
    },
    push(tick) {
      for (const mailbox of probe.mailboxes) mailbox.push(tick);
    },
  };
  const hold = () => new Promise((resolve) => probe.held.push(resolve));
  const counted = (value) => {
    probe.resolved++;
    return value;
  };
  const spend = (_, { calls }, { call }) => Array.from({ length: calls }, () => call.spend('BINANCE')).length;
  const items = () => counted({ nodes: [{ id: 1 }] });
  const bug = () => {
    throw new TypeError('https://vendor.example/?key=canary-secret');
  };
  const even = (value) => {
    if (value % 2 === 0) return value;
    throw new GatewayError('BAD_USER_INPUT', 'Expected an even number.');
  };

  const resolvers = {
    Even: { parseValue: even, parseLiteral: (node) => even(Number(node.value)) },
    Item: {
      items,
      held: hold,
      failing() {
        probe.resolved++;
        throw new GatewayError('BAD_USER_INPUT', 'No.');
      },
    },
    Query: {
      hello: () => counted('world'),
      half: (_, { of }) => counted(of / 2),
      count: (_, { ids }) => counted(ids.length),
      caller: (_, __, { call }) => call.caller,
      scopes: (_, __, { scopes }) => scopes,
      padding: (_, { bytes }) => 'x'.repeat(bytes),
      rows: (_, { first }) => ({ nodes: Array.from({ length: first }, (_, id) => ({ id })) }),
      fresh(_, { forMs }, { call, services }) {
        call.freshUntil(services.runtime.clock.now() + forMs, () => probe.outdated);
        return ++probe.resolved;
      },
      items,
      spend,
      bug,
      deaf: hold,
      vendorDown() {
        throw new GatewayError('UPSTREAM_RATE_LIMITED', 'Wait.', { source: 'BINANCE', retryAfterSeconds: 7 });
      },
      held: (_, __, { call: { signal } }) =>
        new Promise((resolve, reject) => {
          probe.held.push(resolve);
          signal.addEventListener('abort', () => {
            probe.aborted++;
            reject(signal.reason);
          });
        }),
    },
    Mutation: { change: () => counted(true) },
    Tick: {
      spend,
      async priced(_, __, { call }) {
        call.spend('BINANCE');
        probe.resolved++;
        if (probe.refused.has(call.caller)) throw new GatewayError('UPSTREAM_RATE_LIMITED', 'Your share is spent.');
        return 5;
      },
      contextNumber: (_, __, context) => contexts.set(context.call, true).size,
    },
    Subscription: {
      bug: { subscribe: bug },
      unknownMarket: { subscribe: () => Promise.reject(new GatewayError('UNKNOWN_MARKET', 'No such market.')) },
      ticks: {
        resolve: (tick) => tick,
        async subscribe(_, { held }) {
          const mailbox = new Mailbox({
            capacity: 100,
            overflowError: () => new SlowReaderError('Resume.'),
            replaces: (unread) => !unread.closed,
            onClose: () => probe.mailboxes.delete(mailbox),
          });
          probe.mailboxes.add(mailbox);
          if (held) await hold();
          return mailbox;
        },
      },
    },
  };
  return { probe, schema: createSchema({ typeDefs, resolvers }) };
}

/** A keys file of its own, and the command that edits it. */
export function temporaryKeys() {
  const folder = mkdtempSync(join(tmpdir(), 'wickgate-keys-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'keys.json');
  async function run(...args: string[]) {
    const lines: string[] = [];
    await runKeysCommand(args, testRuntime({ env: { API_KEYS_FILE: path } }).settings, (line) => lines.push(line));
    return lines;
  }
  return { folder, path, run, create: async (...args: string[]) => (await run('create', ...args)).at(-1) };
}

interface Options {
  env?: Record<string, string>;
  clock?: Clock;
  simulated?: boolean;
  plugins?: object[];
  keys?: ReturnType<typeof temporaryKeys>;
  store?: Awaited<ReturnType<typeof createStore>>;
}

/** The real server and store, in front of the probe's schema. */
export async function startServer(options: Options = {}) {
  const { clock = systemClock, simulated = false, keys = temporaryKeys() } = options;
  const logs: string[] = [];
  const base = testRuntime({ env: { PORT: '0', API_KEYS_FILE: keys.path, ...options.env }, clock, simulated });
  const logger = createLogger(base.settings, ['canary-secret'], { write: (line) => void logs.push(line) });
  const runtime = { ...base, logger };
  const store = options.store ?? (await createStore(runtime));
  const idle = { stats: () => ({ subscribers: 0, feeds: 0 }) };
  const services = {
    runtime,
    store,
    sources: { enabled: [] },
    stream: idle,
    onchain: idle,
    markets: { tickers: idle },
  };
  const { probe, schema } = createProbe();
  const server = await createServer({ services, schema, metrics: createMetrics(), plugins: options.plugins });
  onTestFinished(async () => {
    probe.release();
    await server.close();
    await store.close();
  });
  return { ...(await server.listen()), close: server.close, probe, keys, logs, store };
}
