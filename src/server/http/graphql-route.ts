import type { IncomingMessage } from 'node:http';
import { badInput } from '../../domain/errors.ts';
import type { Eventually } from '../../domain/eventually.ts';
import { cancel, createOperation, type Operation } from '../execution/operation.ts';
import { createDirectHttp } from '../fast/direct-http.ts';
import type { Parts } from '../parts.ts';
import { onClosed } from './on-closed.ts';
import { type Exchange, HttpRefusal, jsonTypeFor, type Route, sendEmpty } from './replies.ts';
import { sendAnswer } from './send-answer.ts';
import { sendStream } from './send-stream.ts';

const PREFLIGHT_MAX_AGE_SECONDS = '7200';
const EVENT_TYPES = /text\/event-stream|\*\/\*/i;
/** A client that accepts anything, as `fetch` does by default, expects one piece of JSON. */
const PART_TYPES = /text\/event-stream|multipart\/mixed/i;

export function createGraphqlRoute(parts: Parts): Route {
  const { originCheck, engine, lifecycle } = parts;
  const { clock } = parts.services.runtime;
  const direct = parts.fastPaths.includes('direct-http') ? createDirectHttp(parts) : undefined;

  async function throughYoga(exchange: Exchange, operation: Operation, body: string | undefined): Promise<void> {
    const { request: req, response: res, headers } = exchange;
    const request = toFetchRequest(parts, req, req.method, body);
    const context = { wickgate: operation, req, res };
    const reply = await engine.yoga.handleRequest(request, context);
    for (const [name, value] of reply.headers) {
      if (!/^(content-length|connection|transfer-encoding)$/i.test(name)) headers[name.toLowerCase()] = value;
    }
    if (headers['set-cookie']) headers['set-cookie'] = reply.headers.getSetCookie();
    if (headers['content-encoding'] === 'none') delete headers['content-encoding'];

    const type = reply.headers.get('content-type') ?? 'text/plain; charset=utf-8';
    if (reply.status === 406 && !reply.headers.has('content-type')) {
      cancel(operation);
      throw new HttpRefusal(406, badInput('Send Accept: application/json, or text/event-stream for a subscription.'));
    }
    if (reply.body && /^(text\/event-stream|multipart\/)/.test(type))
      return sendStream(parts, exchange, operation, reply.body);
    const answer = operation.answer ?? { json: Buffer.from(await reply.arrayBuffer()) };
    return sendAnswer(parts, exchange, operation, { status: reply.status, type, answer });
  }

  function answer(exchange: Exchange, operation: Operation, body: string | undefined): Eventually<void> {
    if (!operation.takesParts && !jsonTypeFor(exchange.request.headers.accept)) {
      throw new HttpRefusal(406, badInput('Send Accept: application/json.'));
    }
    const sent = direct ? direct(exchange, operation, body) : false;
    return sent === false ? throughYoga(exchange, operation, body) : sent;
  }

  return (exchange) => {
    const receivedAtMs = clock.now();
    const { id, request, headers } = exchange;
    const {
      method,
      headers: { accept = '*/*' },
    } = request;
    // No cache keeps the answer to a POST.
    if (method !== 'POST') headers.vary = 'Origin, Accept, Accept-Encoding';
    const visitor = originCheck.receive(request);
    if (visitor.origin !== undefined) {
      headers['access-control-allow-origin'] = visitor.origin;
      headers['access-control-expose-headers'] = 'Retry-After, X-Request-Id';
    }
    if (method === 'OPTIONS') return answerPreflight(exchange);
    if (method !== 'GET' && method !== 'POST') {
      throw new HttpRefusal(405, badInput('Send operations with POST or GET.'), 'GET, POST, OPTIONS');
    }
    lifecycle.requireServing();
    // A stranger's body is not worth reading.
    const caller = parts.identify(visitor);
    const transport = accept.startsWith('text/event-stream') ? 'sse' : 'http';
    const mayStream = accept !== 'application/json';
    const takesEvents = mayStream && EVENT_TYPES.test(accept);
    const takesParts = mayStream && PART_TYPES.test(accept);
    const watchClient = (): void => void onClosed(exchange, () => cancel(operation));
    const operation = createOperation({
      id,
      transport,
      visitor,
      caller,
      receivedAtMs,
      takesEvents,
      takesParts,
      watchClient,
    });
    if (method === 'GET') return answer(exchange, operation, undefined);
    return (body) => answer(exchange, operation, body);
  };
}

/** Yoga gets its own path whatever the prefix, and the headers as they came. */
export function toFetchRequest(
  { engine }: Parts,
  { url = '', headers }: IncomingMessage,
  method?: string,
  body?: string,
): Request {
  const search = body === undefined && url.includes('?') ? url.slice(url.indexOf('?')) : '';
  const given: Record<string, string> = {};
  for (const name in headers) given[name] = String(headers[name]);
  return new engine.yoga.fetchAPI.Request(`http://localhost/graphql${search}`, { method, headers: given, body });
}

function answerPreflight(exchange: Exchange): void {
  sendEmpty(exchange, 204, {
    'access-control-allow-methods': 'GET, POST',
    // Clients add headers of their own, for tracing say, and none of them gives a page more than its origin has.
    'access-control-allow-headers': exchange.request.headers['access-control-request-headers'] ?? 'Content-Type',
    'access-control-max-age': PREFLIGHT_MAX_AGE_SECONDS,
  });
}
