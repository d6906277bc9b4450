// Starts servers on one core while this process, which makes the load and plays the vendors, stays on another.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startEmbeddedSandbox } from '../dist/app/embedded-sandbox.js';
import { systemClock } from '../dist/domain/clock.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const pinned = spawnSync('taskset', ['-apc', '1', String(process.pid)]).status === 0;

const folder = mkdtempSync(join(tmpdir(), 'wickgate-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const API_KEYS_FILE = join(folder, 'keys.json');

export function createKey() {
  const options = { cwd: folder, env: { API_KEYS_FILE } };
  return String(execFileSync(process.execPath, [pathOf('../dist/cli.js'), 'keys', 'create'], options))
    .trim()
    .split('\n')[1];
}

export const apiKey = createKey();

const { PROFILE_DIR } = process.env;
const NODE_FLAGS = ['--expose-gc', ...(PROFILE_DIR ? ['--cpu-prof', `--cpu-prof-dir=${PROFILE_DIR}`] : [])];

const running = [];

export async function stopAll() {
  for (const stop of running.splice(0).reverse()) await stop();
}

export async function startServer(name, options = {}) {
  const command = [
    ...(pinned ? ['taskset', '-c', '0'] : []),
    process.execPath,
    ...NODE_FLAGS,
    pathOf(`servers/${name}.js`),
  ];
  const env = { PATH: process.env.PATH, NODE_ENV: 'production' };
  const child = spawn(command[0], command.slice(1), { env, stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });
  const exited = once(child, 'exit');
  const stop = () => (child.connected && child.disconnect()) || exited;
  running.push(stop);

  async function ask(message) {
    if (message) child.send(message);
    const [reply] = await Promise.race([
      once(child, 'message'),
      exited.then(() => Promise.reject(new Error(`${name} exited.`))),
    ]);
    return reply;
  }
  await ask();
  const { port } = await ask(options);
  return {
    name,
    port,
    stop,
    cpuUs: async () => (await ask({})).cpuUs,
    memory: () => ask({ collect: true }),
    publish: (update) => child.send({ publish: update }),
  };
}

/** With `still`, the markets stand still, so that only the benchmark's own ticks move them. */
export async function startVendors({ sources = ['BINANCE'], still = false } = {}) {
  const startedMs = Date.now();
  const clock = still ? { now: () => startedMs, after: systemClock.after } : systemClock;
  const sandbox = await startEmbeddedSandbox({
    sources,
    clock,
    readings: { limits: 'off' },
    tickMs: still ? 5000 : 250,
  });
  running.push(sandbox.close);
  return sandbox;
}

/** The built product with every guard on: an API key, a rate limit that is counted but never reached, and metrics. */
export async function startGateway(sandbox, { env, plugin, usualBudgets = false } = {}) {
  const guards = { API_KEYS_FILE, RATE_LIMIT_PER_MINUTE: '100000000', MAX_SOCKETS_PER_CALLER: '100000' };
  const budgets = usualBudgets
    ? {}
    : Object.fromEntries(sourcesOf(sandbox).map((name) => [`${name}_REQUESTS_PER_MINUTE`, '1000000']));
  const settings = { ...sandbox.settings, ...guards, ...budgets, PORT: '0', LOG_LEVEL: 'warn', ...env };
  return { ...(await startServer('wickgate', { env: settings, plugin })), sandbox };
}

const sourcesOf = (sandbox) => sandbox.settings.SOURCES.split(',');

/** The HTTP requests that a gateway's vendors have had so far. A peer has no vendors. */
export function vendorCalls({ sandbox }) {
  return sandbox ? sourcesOf(sandbox).reduce((sum, name) => sum + sandbox.vendor(name).requests.length, 0) : 0;
}

/**
 * Keeps this process from sleeping while the task runs. Waking a reader on another core is charged to the writer, and
 * costs a virtual machine as much as the write, so the faster of two servers would be spared what the slower pays.
 */
export async function withoutSleeping(task) {
  let spinning = true;
  const spin = () => spinning && setImmediate(spin);
  spin();
  try {
    return await task();
  } finally {
    spinning = false;
  }
}

export async function post({ name, port }, body) {
  const headers = { 'content-type': 'application/json', 'accept-encoding': 'identity', 'x-api-key': apiKey };
  const text = await (await fetch(`http://127.0.0.1:${port}/graphql`, { method: 'POST', headers, body })).text();
  if (text.includes('"errors"')) throw new Error(`${name} answered ${text.slice(0, 400)}`);
  return text;
}
