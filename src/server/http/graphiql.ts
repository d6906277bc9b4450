import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { getOperationAST, parse } from 'graphql';
import { GRAPHIQL_SETUP } from './graphiql-setup.ts';
import type { Route } from './replies.ts';
import { staticAsset } from './static-asset.ts';

/** `src` and `dist` lie at the same depth in the package. */
const OPERATIONS_FOLDER = new URL('../../../schema/operations/', import.meta.url);
const TAB_ORDER = ['query', 'subscription', 'mutation'];

/** GraphiQL is one inline script with workers made from blobs. Nothing may come from, or go to, another host. */
const CONTENT_SECURITY_POLICY =
  "default-src 'self' blob: data:; script-src 'unsafe-inline' 'unsafe-eval' blob:; style-src 'unsafe-inline'; " +
  "base-uri 'none'; frame-ancestors 'none'";

export function createGraphiqlPage(): Route {
  return staticAsset({
    type: 'text/html; charset=utf-8',
    contentSecurityPolicy: CONTENT_SECURITY_POLICY,
    load: render,
  });
}

async function render(): Promise<string> {
  // Nine megabytes of source, which a gateway that no browser visits never loads.
  const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
  // The renderer takes only JSON, and a fetcher is code, so a stand-in for the options is swapped for a call.
  const standIn = { title: 'Wickgate' };
  const examples = JSON.stringify(await readExamples()).replaceAll('<', '\\u003c');
  return renderGraphiQL(standIn).replace(JSON.stringify(standIn), () => `(${GRAPHIQL_SETUP})(${examples})`);
}

async function readExamples(): Promise<string[]> {
  const names = existsSync(OPERATIONS_FOLDER) ? await readdir(OPERATIONS_FOLDER) : [];
  const examples = await Promise.all(
    names
      .filter((name) => name.endsWith('.graphql'))
      .map(async (name) => {
        const text = await readFile(new URL(name, OPERATIONS_FOLDER), 'utf8');
        const rank = TAB_ORDER.indexOf(getOperationAST(parse(text))?.operation ?? '');
        return { text, rank, name: name.replace('.graphql', '') };
      }),
  );
  // Candles are what most users come for, so the plain candle query is the tab that opens.
  const opensFirst = ({ name }: { name: string }): number => Number(name === 'candles');
  return examples
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank || opensFirst(b) - opensFirst(a) || a.name.localeCompare(b.name))
    .map(({ text }) => text);
}
