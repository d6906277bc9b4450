import type { ServerResponse } from 'node:http';
import { gzipSync } from 'node:zlib';

const JSON_TYPE = { 'content-type': 'application/json' };
const GZIPPED_JSON = { ...JSON_TYPE, 'content-encoding': 'gzip' };

/** Ways in which any vendor's HTTP can go wrong, below the level of its own protocol. */
export const FAULTS = {
  hang(): void {},
  reset(response: ServerResponse): void {
    response.socket?.resetAndDestroy();
  },
  /** What a client meets when it reuses a connection that the server has just given up on. */
  'dead-connection'(response: ServerResponse): void {
    response.socket?.end();
  },
  'truncated-body'(response: ServerResponse): void {
    response.writeHead(200, { ...JSON_TYPE, 'content-length': 5000 });
    response.write('{"data":[', () => response.socket?.destroy());
  },
  html(response: ServerResponse): void {
    response.writeHead(200, { 'content-type': 'text/html' }).end('<!doctype html><h1>Checking your browser</h1>');
  },
  'bad-gzip'(response: ServerResponse): void {
    response.writeHead(200, GZIPPED_JSON).end('this is not gzip');
  },
  /** A gigabyte of spaces in a megabyte: gzip members may follow one another. */
  'gzip-bomb'(response: ServerResponse): void {
    const megabyte = gzipSync(Buffer.alloc(2 ** 20, ' '));
    response.writeHead(200, GZIPPED_JSON).end(Buffer.concat(Array.from({ length: 1024 }, () => megabyte)));
  },
  'rate-limit'(response: ServerResponse): void {
    response.writeHead(429, { ...JSON_TYPE, 'retry-after': '1' }).end('{"message":"Too many requests"}');
  },
  'server-error'(response: ServerResponse): void {
    response.writeHead(503, { 'content-type': 'text/plain' }).end('Service unavailable');
  },
} as const;

export type Fault = keyof typeof FAULTS;
