import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { GatewayError } from '../../domain/errors.ts';
import type { Eventually } from '../../domain/eventually.ts';

export const JSON_TYPE = 'application/json; charset=utf-8';
export const GRAPHQL_TYPE = 'application/graphql-response+json; charset=utf-8';

/** A request and its response. */
export interface Exchange {
  readonly id: string;
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  /** Whether they belong to an embedder's server, whose own code may listen to the one and wrap the other. */
  readonly mounted: boolean;
  /** Gathered here, because Node writes headers twice as fast when it gets them all at once. */
  readonly headers: OutgoingHttpHeaders;
}

/** Answers a request. It may throw or reject with a `GatewayError` to refuse it. */
export type Route = (exchange: Exchange) => Eventually<void> | WithBody;

/** What a route that needs the request's JSON does once that has been read. */
export type WithBody = (body: string) => Eventually<void>;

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

export function send({ response, headers }: Exchange, status: number, type: string, body: string | Buffer): void {
  headers['content-type'] = type;
  headers['content-length'] = Buffer.byteLength(body);
  response.writeHead(status, headers).end(body);
}

export function sendEmpty({ response, headers }: Exchange, status: number, more?: OutgoingHttpHeaders): void {
  response.writeHead(status, { ...headers, ...more }).end();
}

/** The first kind of JSON that the client accepts, which is the one that Yoga answers in. */
export function jsonTypeFor(accept = '*/*'): string | undefined {
  if (accept === 'application/json' || accept === '*/*') return JSON_TYPE;
  const first = /application\/(graphql-response\+)?json|(?:application|\*)\/\*/i.exec(accept);
  return first ? (first[1] ? GRAPHQL_TYPE : JSON_TYPE) : undefined;
}

export function pathOf({ url = '' }: IncomingMessage): string {
  const queryAt = url.indexOf('?');
  const path = queryAt < 0 ? url : url.slice(0, queryAt);
  return path.length > 1 && path.endsWith('/') ? path.slice(0, -1) : path;
}
