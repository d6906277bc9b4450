import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { sha256 } from '../auth/keys/api-key.ts';
import { accepts } from './compression.ts';
import { type Route, send, sendEmpty } from './replies.ts';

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

  return async (exchange) => {
    prepared ??= prepare().catch((error: unknown) => {
      prepared = undefined;
      throw error;
    });
    const { etag, gzipped } = await prepared;
    const { request, headers } = exchange;
    Object.assign(headers, {
      'content-security-policy': contentSecurityPolicy,
      etag,
      'cache-control': 'no-cache',
      vary: 'Accept, Accept-Encoding',
    });
    if (request.headers['if-none-match']?.includes(etag)) return sendEmpty(exchange, 304);
    if (accepts(request.headers['accept-encoding'], 'gzip')) {
      headers['content-encoding'] = 'gzip';
      return send(exchange, 200, type, gzipped);
    }
    plain ??= promisify(gunzip)(gzipped);
    send(exchange, 200, type, await plain);
  };
}
