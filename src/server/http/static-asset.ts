import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { sha256 } from '../auth/keys/api-key.ts';
import { accepts } from './compression.ts';
import { type Route, send } from './replies.ts';

export interface Asset {
  readonly type: string;
  readonly contentSecurityPolicy: string;
  load(): Promise<string>;
}

/** Serves text that does not change while the gateway runs. It is loaded and compressed once, on first use. */
export function staticAsset({ type, contentSecurityPolicy, load }: Asset): Route {
  let prepared: Promise<{ etag: string; gzipped: Buffer }> | undefined;
  let plain: Promise<Buffer> | undefined;

  async function prepare(): Promise<{ etag: string; gzipped: Buffer }> {
    const text = await load();
    return { etag: `W/"${sha256(text).slice(0, 32)}"`, gzipped: await promisify(gzip)(text) };
  }

  return async (request, response) => {
    prepared ??= prepare().catch((error: unknown) => {
      prepared = undefined;
      throw error;
    });
    const { etag, gzipped } = await prepared;
    response
      .setHeader('content-security-policy', contentSecurityPolicy)
      .setHeader('etag', etag)
      .setHeader('cache-control', 'no-cache')
      .setHeader('vary', 'Accept, Accept-Encoding');
    if (request.headers['if-none-match']?.includes(etag)) return void response.writeHead(304).end();
    if (accepts(request.headers['accept-encoding'], 'gzip')) {
      return send(response.setHeader('content-encoding', 'gzip'), 200, type, gzipped);
    }
    plain ??= promisify(gunzip)(gzipped);
    send(response, 200, type, await plain);
  };
}
