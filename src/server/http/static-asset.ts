import type { OutgoingHttpHeaders } from 'node:http';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { sha256 } from '../keys/api-key.ts';
import { type Route, send } from './replies.ts';

export interface Asset {
  readonly type: string;
  readonly headers?: OutgoingHttpHeaders;
  load(): Promise<string>;
}

/** Serves text that does not change while the gateway runs. It is loaded and compressed once, on first use. */
export function staticAsset({ type, headers = {}, load }: Asset): Route {
  let prepared: Promise<{ etag: string; gzipped: Buffer }> | undefined;
  let plain: Promise<Buffer> | undefined;

  async function prepare(): Promise<{ etag: string; gzipped: Buffer }> {
    const text = await load();
    return { etag: `W/"${sha256(text).slice(0, 32)}"`, gzipped: await promisify(gzip)(text) };
  }

  return async (request, response) => {
    prepared ??= prepare();
    const { etag, gzipped } = await prepared;
    const allHeaders = { ...headers, etag, 'cache-control': 'no-cache', vary: 'Accept, Accept-Encoding' };
    for (const [name, value] of Object.entries(allHeaders)) response.setHeader(name, value);
    if (request.headers['if-none-match']?.includes(etag)) return void response.writeHead(304).end();
    if (/\bgzip\b(?!;\s*q=0(?:\.0*)?(?:,|$))/.test(request.headers['accept-encoding'] ?? '')) {
      return send(response.setHeader('content-encoding', 'gzip'), 200, type, gzipped);
    }
    plain ??= promisify(gunzip)(gzipped);
    send(response, 200, type, await plain);
  };
}
