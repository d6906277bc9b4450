// Installs the package as a user would, in an empty folder, and checks what it promises.
// With no argument it installs the tarball; with --git, this checkout's HEAD by a git URL.
// It needs the npm registry, and Chromium for the example app.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { checkExample } from './check-example.ts';

const folder = mkdtempSync(join(tmpdir(), 'wickgate-package-'));

function run(command: string, args: string[], cwd = folder, env = process.env): string {
  return execFileSync(command, args, {
    cwd,
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 300_000,
  });
}

/** `--engine-strict` makes an error of every EBADENGINE warning. */
function install(packages: string[]): void {
  run('npm', ['install', '--engine-strict', '--no-audit', '--no-fund', '--prefer-offline', ...packages]);
}

/** Builds a copy of the example app on the installed package, and gives the folder to serve. */
function buildExample(url: string): string {
  const app = join(folder, 'example');
  cpSync('examples', app, { recursive: true, filter: (path) => !['node_modules', 'dist'].includes(basename(path)) });
  const { dependencies, devDependencies } = JSON.parse(readFileSync('examples/package.json', 'utf8'));
  const { wickgate: _, ...others } = { ...dependencies, ...devDependencies };
  install(Object.entries(others).map(([name, range]) => `${name}@${range}`));
  process.stdout.write(run('npm', ['run', '--silent', 'build'], app, { ...process.env, VITE_WICKGATE_URL: url }));
  return join(app, 'dist');
}

const PROGRAM = `
import { readFileSync } from 'node:fs';
import { createGateway } from 'wickgate';
import { type Candle, createCandleFeed, createClient } from 'wickgate/client';

const gateway = await createGateway({ mode: 'sandbox', env: { PORT: '0' } });
const client = createClient({ url: (await gateway.listen()).url + '/graphql' });
const feed = createCandleFeed(client, { market: 'binance:BTC/USDT', interval: 'SECOND_1' });
const candle = await new Promise<Candle>((onLatest) => feed.listen({ onLatest }));
// @ts-expect-error An interval is one of a fixed set, which shows that the types are not \`any\`.
createCandleFeed(client, { market: '', interval: '1m' });
client.close();
await gateway.close();
const sdl = readFileSync(new URL(import.meta.resolve('wickgate/schema.graphql')), 'utf8');
console.log(Number(candle.close) > 0, sdl.includes('type Candle '));
`;

async function checkServer(): Promise<void> {
  // By its own path, so that the signal below reaches the gateway and not npx.
  const env = { PATH: process.env.PATH, PORT: '0' };
  const child = spawn(join(folder, 'node_modules/.bin/wickgate'), {
    cwd: folder,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  try {
    let origin: string | undefined;
    for await (const line of createInterface(child.stdout)) {
      origin = /(http:\S+)\/graphql/.exec(line)?.[1];
      if (origin) break;
    }
    const get = async (path: string, accept = 'text/html'): Promise<string> =>
      (await fetch(origin + path, { headers: { accept } })).text();
    assert.match(await get('/graphql'), /candleUpdates/);
    assert.match(await get('/chart'), /chart\/main\.js/);
    assert.match(await get('/chart/main.js'), /FeedUpdates/);
    assert.match(
      await get('/graphql?query={market(symbol:"okx:ethusdt"){symbol}}', 'application/json'),
      /okx:ETH\/USDT/,
    );
    console.time('The example app');
    await checkExample(buildExample(`${origin}/graphql`));
    console.timeEnd('The example app');
  } finally {
    child.kill('SIGTERM');
  }
  assert.deepEqual(await exited, [0, null]);
}

try {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  const fromGit = process.argv.includes('--git');
  if (!fromGit) run('npm', ['pack', '--silent', '--pack-destination', folder], '.');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const wickgate = fromGit ? `git+${pathToFileURL('.')}` : `./wickgate-${version}.tgz`;
  install([wickgate, '@types/node@20']);
  assert.ok(!existsSync(join(folder, 'node_modules/react')), 'React is optional, and must not come with the package.');

  assert.equal(run('npx', ['--no', '--', 'wickgate', '--version']), `${version}\n`);
  assert.match(run('npx', ['--no', '--', 'wickgate', '--help']), /wickgate doctor/);

  writeFileSync(join(folder, 'program.ts'), PROGRAM);
  run(resolve('node_modules/.bin/tsc'), ['--strict', '--module', 'nodenext', '--types', 'node', 'program.ts']);
  assert.equal(run(process.execPath, ['program.js']), 'true true\n');
  // Last, because the example brings React, which everything above must do without.
  await checkServer();
  console.log(`The package works when installed from ${fromGit ? 'a git URL' : 'its tarball'}.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
