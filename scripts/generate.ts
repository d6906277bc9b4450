// Writes every file that is derived from the source. With --check it writes nothing, and fails if one is out of date.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { generate } from '@graphql-codegen/cli';
import { printSchema } from 'graphql';
import codegen from '../codegen.ts';
import { schema } from '../src/graphql/schema.ts';
import { envExample, settingsPage } from './settings-docs.ts';

const check = process.argv.includes('--check');

function emit(path: string, content: string): void {
  if (existsSync(path) && readFileSync(path, 'utf8') === content) return;
  if (check) {
    console.error(`${path} is out of date: run \`npm run generate\`.`);
    process.exitCode = 1;
    return;
  }
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

/** Fills each code block that follows a `<!-- recipes/name.ts -->` line with that file, which the tests run. */
function withRecipes(page: string): string {
  return page.replace(/^(<!-- (recipes\/\S+) -->\n```tsx?\n).*?^```/gms, (_, opening, path) => {
    return `${opening}${readFileSync(`docs/${path}`, 'utf8')}\`\`\``;
  });
}

emit('schema/schema.graphql', `${printSchema(schema)}\n`);
emit('docs/settings.md', settingsPage());
emit('.env.example', envExample());
for (const name of readdirSync('docs').filter((file) => file.endsWith('.md'))) {
  emit(`docs/${name}`, withRecipes(readFileSync(`docs/${name}`, 'utf8')));
}
for (const { filename, content } of await generate({ ...codegen, silent: true }, false)) emit(filename, content);
