import type { IncomingMessage, ServerResponse } from 'node:http';
import { GatewayError } from '../../domain/errors.ts';
import type { ClientError } from '../execution/errors.ts';

export const JSON_TYPE = 'application/json; charset=utf-8';

/** Answers a request. It may throw or reject with a `GatewayError` to refuse it. */
export type Route = (request: IncomingMessage, response: ServerResponse, requestId: string) => void | Promise<void>;

/** A refusal for which HTTP has a more exact status than its code gives. */
export class HttpRefusal extends GatewayError {
  readonly status: number;
  /** The methods that would have worked, for a 405. */
  readonly allow: string | undefined;

  constructor(status: number, { code, message, retryable }: GatewayError, allow?: string) {
    super(code, message, { retryable });
    this.status = status;
    this.allow = allow;
  }
}

export function send(response: ServerResponse, status: number, type: string, body: string | Buffer): void {
  response.writeHead(status, { 'content-type': type, 'content-length': Buffer.byteLength(body) }).end(body);
}

/** The status for a refusal that is about the caller or the gateway. Undefined for one about the operation. */
export function guardStatus(errors: readonly ClientError[]): number | undefined {
  const { code, retryable } = errors[0]?.extensions ?? {};
  if (code === 'UNAUTHENTICATED') return 401;
  if (code === 'FORBIDDEN') return 403;
  if (code === 'INTERNAL_SERVER_ERROR') return retryable ? 503 : 500;
  return retryable ? 429 : undefined;
}

export function sendErrors(response: ServerResponse, status: number, errors: readonly ClientError[]): void {
  const retryAfterSeconds = errors[0]?.extensions.retryAfterSeconds;
  if (retryAfterSeconds !== undefined) response.setHeader('retry-after', retryAfterSeconds);
  if (status === 401) response.setHeader('www-authenticate', 'Bearer');
  if (status === 503) response.setHeader('connection', 'close');
  response.setHeader('cache-control', 'no-store');
  send(response, status, JSON_TYPE, JSON.stringify({ errors }));
}

export function pathOf({ url = '' }: IncomingMessage): string {
  const queryAt = url.indexOf('?');
  const path = queryAt < 0 ? url : url.slice(0, queryAt);
  return path.length > 1 && path.endsWith('/') ? path.slice(0, -1) : path;
}
