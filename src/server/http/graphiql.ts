import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { GRAPHIQL_SETUP } from './graphiql-setup.ts';
import type { Route } from './replies.ts';
import { staticAsset } from './static-asset.ts';

/** `src` and `dist` lie at the same depth in the package. */
const OPERATIONS_FOLDER = new URL('../../../schema/operations/', import.meta.url);
/** A tour of the five types. The other examples follow. */
const FIRST_TABS = ['candles', 'live-candles', 'pools', 'tokens', 'swaps', 'positions'].map(
  (name) => `${name}.graphql`,
);

/**
 * Wraps the tabs, so that all are in view. It also pins them: with more than fit one row, GraphiQL shifts a pressed tab
 * from under the pointer, and the click is lost.
 */
const WRAPPED_TABS =
  '.graphiql-container .graphiql-session-header{height:auto}' +
  '.graphiql-container .graphiql-tabs{flex-wrap:wrap;height:auto;row-gap:2px}.graphiql-container .graphiql-tab{height:30px;transform:none!important}';

const VIEWPORT = '<meta name="viewport" content="width=device-width, initial-scale=1">';

/** GraphiQL has no narrow layout. This puts its tools on top, the answer below the query, and the docs over both. */
const PHONE_LAYOUT = `@media (max-width: 700px) {
  #root { height: 100dvh }
  #root .graphiql-container { flex-direction: column }
  #root .graphiql-sidebar { flex-direction: row; width: auto; padding: 0 8px }
  #root .graphiql-sidebar > button { width: 44px; height: 44px }
  #root .graphiql-main { position: relative; min-height: 0 }
  #root .graphiql-plugin { position: absolute !important; inset: 0; z-index: 10; background: hsl(var(--color-base)) }
  #root .graphiql-plugin:empty { display: none }
  #root .graphiql-sessions { min-width: 0; margin: 0 6px 6px }
  #root .graphiql-horizontal-drag-bar, #root .graphiql-logo { display: none !important }
  #root .graphiql-tabs { flex-wrap: nowrap; overflow-x: auto }
  #root .graphiql-tab { flex: none; touch-action: pan-x !important }
  #root .graphiql-query-editor { padding: 8px 4px 8px 0; column-gap: 0 }
  #root #graphiql-session { flex-direction: column; min-height: 0 }
  #root .graphiql-editors, #root .graphiql-response { flex: 1 1 0 !important; width: auto; min-height: 0 }
}`;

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
  const page = renderGraphiQL(standIn).replace(JSON.stringify(standIn), () => `(${GRAPHIQL_SETUP})(${examples})`);
  return page.replace('</head>', `${VIEWPORT}<style>${WRAPPED_TABS}${PHONE_LAYOUT}</style></head>`);
}

async function readExamples(): Promise<string[]> {
  const names = existsSync(OPERATIONS_FOLDER) ? await readdir(OPERATIONS_FOLDER) : [];
  const rankOf = (name: string): number => (FIRST_TABS.includes(name) ? FIRST_TABS.indexOf(name) : FIRST_TABS.length);
  const files = names
    .filter((name) => name.endsWith('.graphql'))
    .sort((a, b) => rankOf(a) - rankOf(b) || a.localeCompare(b));
  return Promise.all(files.map((name) => readFile(new URL(name, OPERATIONS_FOLDER), 'utf8')));
}
