import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { describe, expect, it } from 'vitest';

/** Top to bottom. A folder may import from the rows below its own. */
const LAYERS = [
  ['server'],
  ['graphql'],
  ['markets'],
  ['candles', 'onchain'],
  ['sources'],
  ['upstream'],
  ['store'],
  ['config'],
  ['domain'],
];
const WIRING = ['app', 'cli.ts', 'index.ts'];

const ALLOWED: Record<string, string[]> = {
  ...Object.fromEntries(LAYERS.flatMap((row, i) => row.map((folder) => [folder, LAYERS.slice(i + 1).flat()]))),
  ...Object.fromEntries(WIRING.map((name) => [name, [...WIRING, 'sandbox', ...LAYERS.flat()]])),
  sandbox: ['domain'],
  client: [],
  web: ['client'],
};

const files = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts'))
  .map((path) => ({ path, folder: path.split('/')[0], text: readFileSync(`src/${path}`, 'utf8') }));

describe('the source tree', () => {
  it('imports in one direction', () => {
    const crossings = files.flatMap(({ path, folder, text }) =>
      [...text.matchAll(/(?:from|import)[ (]'(\.[^']+)'/g)]
        .map(([, target]) => ({ path, folder, target: posix.join(posix.dirname(path), target).split('/')[0] }))
        .filter(({ target }) => target !== folder),
    );
    expect(crossings.length).toBeGreaterThan(100);
    expect(crossings.filter(({ folder, target }) => !ALLOWED[folder].includes(target))).toEqual([]);
  });

  it('branches on a vendor only inside sources/', () => {
    const comparison = /[!=]== '(?:BINANCE|BYBIT|KUCOIN|OKX|KWERY|MOXIE|KLINE|GECKO|HYDRIC|LP_INT|TOKEN_AGG|TRANSFERS)/;
    const offenders = files.filter(({ folder, text }) => folder !== 'sources' && comparison.test(text));
    expect(offenders.map(({ path }) => path)).toEqual([]);
  });
});
