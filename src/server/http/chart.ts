import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { GatewayError } from '../../domain/errors.ts';
import { HttpRefusal, type Route, sendEmpty } from './replies.ts';
import { staticAsset } from './static-asset.ts';

/** The same folder whether this file runs from `src` or from `dist`. */
const BUILT_FOLDER = new URL('../../../dist/web/', import.meta.url);

/** The hash is that of the style which the chart library adds for its attribution logo. Images are tokens' logos. */
const CONTENT_SECURITY_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self' 'sha256-3pRED1tOXas1FXFoPb9TGCjmYe9XQsmO9OV23khV2nY='; " +
  "img-src 'self' https:; connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

export function createChartRoutes(): [path: string, route: Route][] {
  const page = builtFile('index.html', 'text/html');
  const pageWithoutSlash: Route = (exchange) => {
    // The page names its files relative to `/chart`, so that it also works under a proxy's path prefix.
    const [path = '', search] = (exchange.request.url ?? '').split(/(\?.*)/);
    if (!path.endsWith('/')) return page(exchange);
    sendEmpty(exchange, 302, { location: `../chart${search ?? ''}` });
  };
  return [
    ['/chart', pageWithoutSlash],
    ['/chart/main.js', builtFile('main.js', 'text/javascript')],
    ['/chart/style.css', builtFile('style.css', 'text/css')],
    ['/chart/icon.svg', builtFile('icon.svg', 'image/svg+xml')],
  ];
}

function builtFile(name: string, type: string): Route {
  const file = new URL(name, BUILT_FOLDER);
  return staticAsset({
    type: `${type}; charset=utf-8`,
    contentSecurityPolicy: CONTENT_SECURITY_POLICY,
    async load() {
      if (existsSync(file)) return readFile(file, 'utf8');
      const message = 'The chart page has not been built. Run `npm run build`.';
      throw new HttpRefusal(503, new GatewayError('INTERNAL_SERVER_ERROR', message));
    },
  });
}
