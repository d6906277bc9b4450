import { existsSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { describe, it } from 'vitest';

/** Like `describe`, but skipped with a message where the thing is absent. CI fails instead. */
function describeWith(present: boolean, missing: string) {
  return (title: string, suite: () => void) => {
    if (present) return void describe(title, suite);
    if (process.env.WICKGATE_REQUIRE_ALL) throw new Error(missing);
    process.stderr.write(`Skipped "${title}": ${missing}\n`);
    it.skip(`${title} (${missing})`);
  };
}

function onPath(...names: string[]) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

export const recordingsDir = resolve(process.env.RECORDINGS_DIR ?? '../shared/samples');
export const coreSchemaPath = join(dirname(recordingsDir), 'core.graphql');
export const redisServerPath = onPath('redis-server');
export const chromiumPath = process.env.CHROMIUM_PATH ?? onPath('chromium', 'chromium-browser', 'google-chrome');
const anvilPackage = `@foundry-rs/anvil-${process.platform}-${process.arch === 'x64' ? 'amd64' : process.arch}`;
export const chainModules = resolve('test/chain/node_modules');
export const anvilPath = join(chainModules, anvilPackage, 'bin', process.platform === 'win32' ? 'anvil.exe' : 'anvil');

export const describeWithChain = describeWith(existsSync(anvilPath), 'no anvil; run `npm --prefix test/chain ci`');
export const describeWithRecordings = describeWith(existsSync(recordingsDir), 'no recordings; set RECORDINGS_DIR');
export const describeWithRedis = describeWith(redisServerPath !== undefined, 'no redis-server on PATH');
export const describeWithBrowser = describeWith(chromiumPath !== undefined, 'no Chromium on PATH or in CHROMIUM_PATH');

/** The text of a recording, such as `binance/exchange-info.json`. */
export function recording(path: string) {
  return readFileSync(join(recordingsDir, path), 'utf8');
}

export const recordedJson = (path: string) => JSON.parse(recording(path));
