import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Runtime } from '../../config/runtime.ts';
import type { Caller } from '../auth/callers.ts';
import { cacheControl, entityTagOf, NO_STORE } from './cache-headers.ts';
import { COMPRESSED, chooseEncoding } from './compression.ts';
import { send } from './replies.ts';
import type { Negotiated } from './yoga.ts';

export async function sendAnswer(
  { method, headers }: IncomingMessage,
  response: ServerResponse,
  { type, answer, framed }: Negotiated,
  caller: Caller,
  runtime: Runtime,
): Promise<void> {
  const policy = method === 'GET' && framed === undefined ? cacheControl(answer, caller, runtime) : NO_STORE;
  response.setHeader('cache-control', policy);
  if (framed !== undefined) return void send(response, 200, type, framed);
  if (policy !== NO_STORE) {
    const tag = entityTagOf(answer);
    response.setHeader('etag', tag);
    // Proxies may drop the mark of a weak tag.
    if (headers['if-none-match']?.includes(tag.slice(2))) return void response.writeHead(304).end();
  }

  // Only under its own media type does the specification let an invalid operation have a failing status.
  const status = !answer.executed && type.startsWith('application/graphql-response+json') ? 400 : 200;
  const encoding = chooseEncoding(headers['accept-encoding'], answer);
  const body = encoding ? await COMPRESSED[encoding](answer) : answer.json;
  if (encoding) response.setHeader('content-encoding', encoding);
  send(response, status, type, body);
}
