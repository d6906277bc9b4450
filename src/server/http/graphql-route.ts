import type { IncomingMessage, ServerResponse } from 'node:http';
import { badInput } from '../../domain/errors.ts';
import type { Visitor } from '../auth/origin-check.ts';
import { type Answer, toAnswer } from '../execution/answer.ts';
import { withDirectHttp } from '../fast/direct-http.ts';
import type { OperationRequest } from '../guards/admission.ts';
import type { Parts } from '../parts.ts';
import { streamEvents } from './event-stream.ts';
import { guardStatus, HttpRefusal, type Route, sendErrors } from './replies.ts';
import { readJsonBody } from './request-body.ts';
import { sendAnswer } from './send-answer.ts';
import { createProtocol } from './yoga.ts';

const PREFLIGHT_MAX_AGE_SECONDS = '7200';

export function createGraphqlRoute(parts: Parts): Route {
  const { originCheck, identify, pipeline, lifecycle, limits } = parts;
  const { runtime } = parts.services;
  const { clock } = runtime;
  const yoga = createProtocol(parts.schema);
  const protocol = parts.fastPaths.includes('direct-http') ? withDirectHttp(yoga) : yoga;

  async function respond(
    { method, headers: { accept = '*/*' } }: IncomingMessage,
    response: ServerResponse,
    visitor: Visitor,
    request: OperationRequest,
  ): Promise<Answer | undefined> {
    const admitted = await pipeline.admit(request);
    if (response.destroyed) return undefined;
    if ('errors' in admitted) {
      const status = guardStatus(admitted.errors);
      return status === undefined ? toAnswer(admitted) : void sendErrors(response, status, admitted.errors);
    }

    const type = admitted.definition.operation;
    if (type === 'mutation' && method !== 'POST') {
      throw new HttpRefusal(405, badInput('Send a mutation with POST.'), 'POST');
    }
    if (type !== 'subscription')
      return new Promise((deliver) => response.on('close', pipeline.answer(admitted, deliver)));
    if (!/text\/event-stream|\*\/\*/.test(accept)) {
      throw new HttpRefusal(406, badInput('A subscription needs Accept: text/event-stream, or a WebSocket.'));
    }
    streamEvents(parts, response, visitor, admitted);
    return undefined;
  }

  return async (request, response, id) => {
    const receivedAtMs = clock.now();
    const { method, headers } = request;
    response.setHeader('vary', 'Origin, Accept, Accept-Encoding');
    const visitor = originCheck.receive(request);
    if (visitor.origin !== undefined) {
      response.setHeader('access-control-allow-origin', visitor.origin);
      response.setHeader('access-control-expose-headers', 'Retry-After, X-Request-Id');
    }
    if (method === 'OPTIONS') return answerPreflight(request, response);
    if (method !== 'GET' && method !== 'POST') {
      throw new HttpRefusal(405, badInput('Send operations with POST or GET.'), 'GET, POST, OPTIONS');
    }
    lifecycle.requireServing();
    const caller = identify(visitor);
    const body = method === 'POST' ? await readJsonBody(request, limits.requestBytes) : undefined;

    const transport = headers.accept?.startsWith('text/event-stream') ? 'sse' : 'http';
    const negotiated = await protocol(request, body, (params) =>
      respond(request, response, visitor, { id, transport, caller, params, receivedAtMs }),
    );
    if (negotiated) await sendAnswer(request, response, negotiated, caller, runtime);
    if (!response.destroyed && response.writableLength > limits.sendBufferBytes) {
      const stopTimer = clock.after(limits.stallMs, () => response.destroy());
      response.on('close', stopTimer);
    }
  };
}

function answerPreflight({ headers }: IncomingMessage, response: ServerResponse): void {
  response.writeHead(204, {
    'access-control-allow-methods': 'GET, POST',
    // Clients add headers of their own, for tracing say, and none of them gives a page more than its origin has.
    'access-control-allow-headers': headers['access-control-request-headers'] ?? 'Content-Type',
    'access-control-max-age': PREFLIGHT_MAX_AGE_SECONDS,
  });
  response.end();
}
