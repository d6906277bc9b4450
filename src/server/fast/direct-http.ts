import type { IncomingMessage } from 'node:http';
import type { GraphQLParams } from 'graphql-yoga';
import { andThen, type Eventually } from '../../domain/eventually.ts';
import type { Operation } from '../execution/operation.ts';
import { type Exchange, jsonTypeFor } from '../http/replies.ts';
import { sendAnswer } from '../http/send-answer.ts';
import { verdictOf } from '../http/verdicts.ts';
import type { Parts } from '../parts.ts';

const MAY_STREAM = /subscription|defer|stream/;

/** False for a request that it leaves to Yoga's HTTP layer. */
export type DirectHttp = (
  exchange: Exchange,
  operation: Operation,
  body: string | undefined,
) => Eventually<void> | false;

/**
 * Runs the parameters of an ordinary request and writes the result, without Yoga's Fetch objects, which cost more than a
 * small query does. A repeated request is not even parsed. Batches, streams and anything odd take the whole way.
 */
export function createDirectHttp(parts: Parts): DirectHttp {
  const { engine } = parts;
  const { Request } = engine.yoga.fetchAPI;
  /** Yoga reads only their method. */
  const get = new Request('http://localhost/graphql');
  const post = new Request('http://localhost/graphql', { method: 'POST' });

  function run({ url = '' }: IncomingMessage, operation: Operation, body: string | undefined): Eventually<unknown> {
    // Or a body could pass for a URL.
    const hit = body?.[0] === '/' ? undefined : engine.answerFromCache(operation, body ?? url);
    if (hit) return hit;
    const params = readParams(url, body);
    const text = params && engine.textOf(params);
    if (!params || typeof text !== 'string' || MAY_STREAM.test(text)) return undefined;
    return (
      engine.runPrepared?.(operation, params, text) ??
      engine.run(params, body === undefined ? get : post, { wickgate: operation })
    );
  }

  return (exchange, operation, body) => {
    const { accept } = exchange.request.headers;
    const type = jsonTypeFor(accept);
    const outcome = type && run(exchange.request, operation, body);
    if (!type || !outcome) return false;
    return andThen(outcome, (result) => {
      const verdict = verdictOf(operation, accept);
      if (verdict) Object.assign(exchange.headers, verdict.headers);
      const answer = operation.answer ?? { json: JSON.stringify(result) };
      return sendAnswer(parts, exchange, operation, { status: verdict?.status ?? 200, type, answer });
    });
  };
}

/** They are checked afterwards. */
function readParams(url: string, body: string | undefined): GraphQLParams | undefined {
  try {
    const params: unknown = body === undefined ? fromQueryString(url) : JSON.parse(body);
    return typeof params === 'object' && params !== null && !Array.isArray(params) ? params : undefined;
  } catch {
    return undefined;
  }
}

function fromQueryString(url: string): unknown {
  const search = new URLSearchParams(url.slice(url.indexOf('?') + 1));
  const json = (name: string): unknown => JSON.parse(search.get(name) || 'null');
  return {
    query: search.get('query') || undefined,
    operationName: search.get('operationName') || undefined,
    variables: json('variables'),
    extensions: json('extensions'),
  };
}
