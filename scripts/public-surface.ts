// What a program may rely on beside the schema. Run it at a release, to renew the snapshot in test/project/release.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { ALL_SETTINGS } from '../src/app/all-settings.ts';

const read = (path: string): string => readFileSync(path, 'utf8');
const matches = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, found = '']) => found);
const help = (...command: string[]): string =>
  execFileSync(process.execPath, ['--import', 'tsx', 'src/cli.ts', ...command, '--help'], { encoding: 'utf8' });

/** Types too, which importing the module would not show. */
function exportsOf(path: string): string[] {
  const listed = matches(read(path), /^export (?:type )?\{([^}]*)\}/gm).flatMap((list) =>
    matches(list, /(\w+)\s*(?:,|$)/g),
  );
  return [...listed, ...matches(read(path), /^export (?:async )?(?:function|interface|class|const|type) (\w+)/gm)];
}

export function publicSurface(): Record<string, string[]> {
  const entries: Record<string, { types?: string }> = JSON.parse(read('package.json')).exports;
  return {
    settings: ALL_SETTINGS.map(({ name }) => name),
    fastPaths: ALL_SETTINGS.flatMap(({ name, defaultText }) => (name === 'FAST_PATHS' ? defaultText.split(',') : [])),
    entryPoints: Object.keys(entries),
    exports: Object.entries(entries).flatMap(([entry, { types }]) =>
      types ? exportsOf(types.replace('dist', 'src').replace('.d.ts', '.ts')).map((name) => `${entry} ${name}`) : [],
    ),
    errorCodes: matches(read('src/domain/errors.ts'), /^ {2}([A-Z_]+): (?:true|false)/gm),
    warningCodes: matches(read('src/domain/provenance.ts'), /^ {2}\| '([A-Z_]+)'/gm),
    flags: [[], ['keys']].flatMap((command) =>
      matches(help(...command), /(--[a-z-]+)/g).map((flag) => [...command, flag].join(' ')),
    ),
  };
}

if (import.meta.filename === process.argv[1]) {
  writeFileSync('test/project/release/surface.json', `${JSON.stringify(publicSurface(), null, 2)}\n`);
  copyFileSync('schema/schema.graphql', 'test/project/release/schema.graphql');
}
