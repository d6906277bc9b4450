import { isDeepStrictEqual } from 'node:util';
import type { Runtime } from '../config/runtime.ts';
import {
  MEGABYTE,
  UPSTREAM_CACHE_MB,
  UPSTREAM_MAX_REPLY_MB,
  UPSTREAM_STALE_SECONDS,
  UPSTREAM_TIMEOUT_MS,
} from '../config/upstream-settings.ts';
import { isOutage } from '../domain/errors.ts';
import type { Sourced } from '../domain/provenance.ts';
import { SECOND_MS } from '../domain/time.ts';
import { createAnswerCache } from './answer-cache.ts';
import type { CircuitBreaker } from './circuit-breaker.ts';
import { createFlights } from './flights.ts';
import type { Endpoint, Fetcher, HttpClient, HttpProfile, Reply, UpstreamRequest } from './http.ts';
import type { Demand } from './queue.ts';
import type { ReplyReader } from './reply-reader.ts';
import type { Sender } from './sender.ts';

interface Answer<Args, Value> {
  readonly args: Args;
  readonly sourced: Sourced<Value>;
  /** Other arguments can lead to the same request and yet decode differently. Absent for a route without arguments. */
  readonly reply: Reply | undefined;
}

export interface FetcherParts {
  readonly send: Sender;
  readonly reader: ReplyReader;
  readonly breaker: CircuitBreaker;
}

/** Roughly what a parsed reply and its decoded value take in memory, per byte of JSON. */
const HEAP_PER_BYTE = 4;

/** Turns endpoints into fetchers, which answer from the cache or an equal request before they send their own. */
export function fetcherFactory(runtime: Runtime, profile: HttpProfile, parts: FetcherParts): HttpClient['endpoint'] {
  const { clock, meter, settings, simulated } = runtime;
  const { source, baseUrl } = profile;
  const staleMs = settings.get(UPSTREAM_STALE_SECONDS) * SECOND_MS;
  const usualTimeoutMs = settings.get(UPSTREAM_TIMEOUT_MS);
  const cacheBytes = settings.get(UPSTREAM_CACHE_MB) * MEGABYTE;
  const cache = createAnswerCache(cacheBytes);
  /** Part of every flight's key, so that a read that follows a write never joins one from before it. */
  let writeEvents = 0;
  let endpoints = 0;

  return <Args, Value>(endpoint: Endpoint<Args, Value>): Fetcher<Args, Value> => {
    const { writes, classify } = endpoint;
    const ownRoute = `#${endpoints++}`;
    const lifetimeMs = writes ? 0 : (endpoint.lifetimeMs ?? 0);
    const timeoutMs = Math.max(endpoint.timeoutMs ?? 0, usualTimeoutMs);
    const headersTimeoutMs = endpoint.maxReplyBytes ? usualTimeoutMs : timeoutMs;
    const maxReplyBytes = Math.max(endpoint.maxReplyBytes ?? 0, settings.get(UPSTREAM_MAX_REPLY_MB) * MEGABYTE);
    const shelf = cache.shelf<Answer<Args, Value>>();
    const flights = createFlights<Answer<Args, Value>>();

    const ageMs = ({ sourced }: Answer<Args, Value>): number => clock.now() - sourced.provenance.fetchedAtMs;

    function readFor(args: Args, { sourced, reply, args: decodedFor }: Answer<Args, Value>): Sourced<Value> {
      if (!reply || isDeepStrictEqual(args, decodedFor)) return sourced;
      const decoded = parts.reader.attempt(() => endpoint.decode(reply, args));
      if ('error' in decoded) throw decoded.error;
      return { ...sourced, value: decoded.value };
    }

    return async (args, call) => {
      call.signal.throwIfAborted();
      const { method = 'GET', cost, route = ownRoute, body: json, ...target } = endpoint.request(args);
      const url = urlOf(baseUrl, target);
      const body = json === undefined ? undefined : JSON.stringify(json);
      const key = `${method} ${url.href} ${body ?? ''}`;

      if (lifetimeMs > 0) {
        const held = shelf.get(key);
        const fresh = held !== undefined && ageMs(held) < lifetimeMs;
        meter.cacheLookup('upstream', fresh);
        if (fresh) {
          call.freshUntil?.(held.sourced.provenance.fetchedAtMs + lifetimeMs);
          return readFor(args, held);
        }
      }

      async function load(demand: Demand): Promise<Answer<Args, Value>> {
        const request = { method, url, body, timeoutMs, headersTimeoutMs, maxReplyBytes };
        const decode = (reply: Reply): Value => endpoint.decode(reply, args);
        const delivery = await parts.send({ request, route, cost, writes, classify, decode }, demand);
        const provenance = {
          source,
          fetchedAtMs: delivery.sentAtMs,
          sourceTimeMs: delivery.sourceTimeMs,
          stale: false,
          simulated,
        };
        const reply = args === undefined || args === null ? undefined : delivery.reply;
        const answer = { args, reply, sourced: { value: delivery.value, provenance } };
        // An instrument list is huge on the wire and small once decoded, and must not be fetched for every query.
        const bytes = reply ? delivery.replyBytes * HEAP_PER_BYTE : Math.min(delivery.replyBytes, cacheBytes / 4);
        if (lifetimeMs > 0) shelf.set(key, answer, bytes);
        return answer;
      }

      try {
        const answer = await flights.join(`${writes ? ++writeEvents : writeEvents} ${key}`, call, (demand) => {
          const refusal = parts.breaker.refusal();
          if (refusal) throw refusal;
          call.spend(source);
          return writes || demand.priority === 'live' ? load(demand) : parts.breaker.unlessSilent(load(demand));
        });
        call.freshUntil?.(answer.sourced.provenance.fetchedAtMs + lifetimeMs);
        return readFor(args, answer);
      } catch (error) {
        call.freshUntil?.(0);
        const held = shelf.get(key);
        if (!held || !isOutage(error) || call.signal.aborted || ageMs(held) >= lifetimeMs + staleMs) throw error;
        const { value, provenance } = readFor(args, held);
        return { value, provenance: { ...provenance, stale: true } };
      } finally {
        if (writes) writeEvents++;
      }
    };
  };
}

function urlOf(baseUrl: string, { path, query = {} }: UpstreamRequest): URL {
  const [base, ...search] = baseUrl.split('?');
  const url = new URL(base + path);
  if (search.length > 0) url.search = search.join('?');
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined) url.searchParams.append(name, String(value));
  }
  return url;
}
