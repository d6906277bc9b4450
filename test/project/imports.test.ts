import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { describe, expect, it } from 'vitest';
import { SOURCE_NAMES } from '../../src/domain/source-name.ts';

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
  web: ['client', 'domain'],
};

const files = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts'))
  .map((path) => ({ path, folder: path.split('/')[0], text: readFileSync(`src/${path}`, 'utf8') }));

const ABOUT_VENDORS =
  /^(sources\/(?!shared\/)|sandbox\/|graphql\/(vendor\/|source\.ts)|domain\/(source-name|chains)\.ts|web\/|.*\/generated\/)/;

/** Comments and sentences may name a vendor, and so may the lists of sources that a message suggests turning on. */
function vendorsIn(text: string) {
  const code = text
    .replace(/\/\*.*?\*\/|(?<=^|\s)\/\/[^\n]*|(['"`])(?:\\.|(?!\1)[^\\])*\1/gs, (part) =>
      /^\/|\s/.test(part) ? '' : part,
    )
    .replace(/(?:readonly SourceName\[\] =|candidates:) \[[^\]]*\]/g, '');
  // In lower case, two of them are also everyday words.
  const spellings = SOURCE_NAMES.flatMap((name) => [
    name,
    ...(/^(TRANSFERS|RPC)$/.test(name) ? [] : [name.toLowerCase().replace('_', '[_-]?')]),
  ]);
  return code.match(new RegExp(`(?<![A-Za-z])(?:${spellings.join('|')})(?![a-z])`, 'g')) ?? [];
}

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

  it('names a vendor only where that vendor is the subject', () => {
    const shared = files.filter(({ path }) => !ABOUT_VENDORS.test(path));
    expect(shared.length).toBeGreaterThan(200);
    expect(shared.flatMap(({ path, text }) => vendorsIn(text).map((name) => `${path}: ${name}`))).toEqual([]);
  });

  it.each([
    "source === 'KWERY'",
    "'OKX' !== source",
    "switch (source) { case 'RPC': }",
    "['HYDRIC'].includes(source)",
    "symbol.startsWith('moxie:')",
    'symbol === `binance:BTC`',
    'const quirks = { KUCOIN: 1 }',
    'quirks.LP_INTELLIGENCE',
    '/^bybit/.test(symbol)',
    "import { plans } from '../sources/geckoterminal/plans.ts'",
    "sources.get('TRANSFERS')",
  ])('would notice %s', (code) => {
    expect(vendorsIn(code)).toHaveLength(1);
  });
});
