import type { IncomingMessage } from 'node:http';
import { LRUCache } from 'lru-cache';
import type { Params } from '../guards/admission.ts';
import { JSON_TYPE } from '../http/replies.ts';
import type { Protocol } from '../http/yoga.ts';

const GRAPHQL_TYPE = 'application/graphql-response+json; charset=utf-8';

/** The `Accept` headers of common clients, with the media type that Yoga answers each in. */
const MEDIA_TYPES: ReadonlyMap<string | undefined, string> = new Map([
  [undefined, JSON_TYPE],
  ['*/*', JSON_TYPE],
  ['application/json', JSON_TYPE],
  ['application/json, text/plain, */*', JSON_TYPE],
  ['application/graphql-response+json', GRAPHQL_TYPE],
  ['application/graphql-response+json, application/json', GRAPHQL_TYPE],
  ['application/graphql-response+json,application/json;q=0.9', GRAPHQL_TYPE],
  [
    'application/graphql-response+json, application/graphql+json, application/json, text/event-stream, multipart/mixed',
    GRAPHQL_TYPE,
  ],
]);

const RECENT_CHARACTERS = 128 * 1024;
const MAX_RECENT_LENGTH = 4096;

const PARAM_NAMES = new Set(['query', 'operationName', 'variables', 'extensions']);

/**
 * Reads an ordinary, well-formed request without Yoga, whose Fetch objects cost more than a cached answer does. Any
 * other goes to Yoga, which so remains the one judge of what is malformed.
 */
export function withDirectHttp(protocol: Protocol): Protocol {
  // A repeated request gets the same object, on which admission and the response cache hang their work.
  const recent = new LRUCache<string, Params>({
    maxSize: RECENT_CHARACTERS,
    maxEntrySize: MAX_RECENT_LENGTH,
    sizeCalculation: (_, text) => text.length + 100,
  });

  function paramsOf({ url = '' }: IncomingMessage, body: string | undefined): Params | undefined {
    // Bodies and URLs share the cache, and neither may pass for the other.
    if (body === undefined ? !url.startsWith('/') : body.startsWith('/')) return undefined;
    const known = recent.get(body ?? url);
    if (known) return known;
    const params = readParams(url, body);
    // One that brings a persisted query's text has to be read each time, so that the text is stored.
    if (params && !(params.query && params.extensions?.persistedQuery)) recent.set(body ?? url, params);
    return params;
  }

  return (request, body, respond) => {
    const type = MEDIA_TYPES.get(request.headers.accept);
    const params = type && paramsOf(request, body);
    if (!params) return protocol(request, body, respond);
    return respond(params).then((answer) => answer && { type, answer });
  };
}

function readParams(url: string, body: string | undefined): Params | undefined {
  try {
    const params: unknown = body === undefined ? fromQueryString(url) : JSON.parse(body);
    return isOrdinary(params) ? params : undefined;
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

function isOrdinary(params: unknown): params is Params {
  if (!isRecord(params) || !Object.keys(params).every((name) => PARAM_NAMES.has(name))) return false;
  const { query, operationName = null, variables = null, extensions = null } = params;
  const isPersisted = query === undefined && isRecord(extensions) && isRecord(extensions.persistedQuery);
  return (
    (typeof query === 'string' || isPersisted) &&
    (operationName === null || typeof operationName === 'string') &&
    (variables === null || isRecord(variables)) &&
    (extensions === null || isRecord(extensions))
  );
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
