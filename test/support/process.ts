import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished } from 'vitest';

const TSX = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;

/** An empty folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'wickgate-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The command line in a process of its own, with no settings but these. It is killed when the test ends. */
export function spawnCli(args: string[], env: Record<string, string> = {}, cwd = scratchFolder()) {
  const child = spawn(process.execPath, ['--import', TSX, resolve('src/cli.ts'), ...args], { cwd, env });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk) => (output.stdout += chunk));
  child.stderr.on('data', (chunk) => (output.stderr += chunk));
  const exited = once(child, 'close').then(([code]) => ({ code, ...output }));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });

  return {
    child,
    output,
    exited,
    /** The gateway's origin, once the banner shows it. */
    async listening() {
      await expect.poll(() => output.stdout + output.stderr, { timeout: 50_000 }).toContain('/chart');
      return /(http:\S+)\/graphql/.exec(output.stdout)[1];
    },
  };
}
