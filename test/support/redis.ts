import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { Redis } from 'ioredis';
import { onTestFinished } from 'vitest';
import { redisServerPath } from './requirements.ts';

/** A redis-server of the running test's own, which keeps nothing on disk. For use inside `describeWithRedis`. */
export async function startRedis({ password }: { password?: string } = {}) {
  const port = await freePort();
  const url = `redis://${password ? `:${password}@` : ''}127.0.0.1:${port}`;
  let server: ChildProcess;

  async function start() {
    const options = ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '', '--requirepass', password ?? ''];
    server = spawn(redisServerPath, options, { cwd: tmpdir(), stdio: ['ignore', 'pipe', 'inherit'] });
    let output = '';
    await new Promise((resolve, reject) => {
      server.once('exit', () => reject(new Error(`redis-server did not start: ${output}`)));
      server.stdout.on('data', (chunk) => {
        output += chunk;
        if (output.includes('Ready to accept connections')) resolve(undefined);
      });
    });
  }

  async function kill() {
    if (server.kill('SIGKILL')) await once(server, 'exit');
  }

  await start();
  onTestFinished(kill);
  return {
    url,
    /** Starts it again on the same port, empty. */
    start,
    kill,
    /** Keeps its connections open but answers nothing, like a server behind a broken network. */
    freeze: () => server.kill('SIGSTOP'),
    thaw: () => server.kill('SIGCONT'),
    async command(name: string, ...values: string[]) {
      const client = new Redis(url, { protocol: 2 });
      try {
        return await client.call(name, ...values);
      } finally {
        client.disconnect();
      }
    },
  };
}

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}
