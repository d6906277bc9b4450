import type { GraphQLParams } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';
import type { Operation } from '../execution/operation.ts';
import { type Exchange, jsonTypeFor } from '../http/replies.ts';
import { sendAnswer } from '../http/send-answer.ts';
import { verdictOf } from '../http/verdicts.ts';
import type { Parts } from '../parts.ts';

const RECENT_CHARACTERS = 512 * 1024;
const MAX_RECENT_LENGTH = 8192;
const MAY_STREAM = /subscription|defer|stream/;

/** Undefined for a request that it leaves to Yoga's HTTP layer. */
export type DirectHttp = (
  exchange: Exchange,
  operation: Operation,
  body: string | undefined,
) => Promise<void> | undefined;

/**
 * Hands Yoga the parameters of an ordinary request and writes the result, without the Fetch objects that cost more than a
 * cached answer does. Batches, streams and anything odd take the whole way.
 */
export function createDirectHttp(parts: Parts): DirectHttp {
  const { engine } = parts;
  const { Request } = engine.yoga.fetchAPI;
  /** Yoga reads only their method. */
  const get = new Request('http://localhost/graphql');
  const post = new Request('http://localhost/graphql', { method: 'POST' });
  // A repeated request gets the same object, on which the response cache hangs its key.
  const recent = new LRUCache<string, GraphQLParams>({
    maxSize: RECENT_CHARACTERS,
    maxEntrySize: MAX_RECENT_LENGTH,
    sizeCalculation: (_, text) => text.length + 100,
  });

  function paramsOf(url: string, body: string | undefined): GraphQLParams | undefined {
    // Bodies and URLs share the cache, and neither may pass for the other.
    if (body === undefined ? !url.startsWith('/') : body.startsWith('/')) return undefined;
    const known = recent.get(body ?? url);
    if (known) return known;
    const params = readParams(url, body);
    const text = params && engine.textOf(params);
    if (typeof text !== 'string' || MAY_STREAM.test(text)) return undefined;
    recent.set(body ?? url, params);
    return params;
  }

  async function respond(exchange: Exchange, operation: Operation, params: GraphQLParams, type: string): Promise<void> {
    const { method, headers } = exchange.request;
    const result = await engine.run(params, method === 'GET' ? get : post, { wickgate: operation });
    const verdict = verdictOf(operation, headers.accept);
    if (verdict) Object.assign(exchange.headers, verdict.headers);
    const answer = operation.answer ?? { json: JSON.stringify(result) };
    return sendAnswer(parts, exchange, operation, { status: verdict?.status ?? 200, type, answer });
  }

  return (exchange, operation, body) => {
    const { url = '', headers } = exchange.request;
    const type = jsonTypeFor(headers.accept);
    const params = type && paramsOf(url, body);
    return params ? respond(exchange, operation, params, type) : undefined;
  };
}

/** Yoga checks them afterwards. */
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
