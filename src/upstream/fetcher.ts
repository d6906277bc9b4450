import type { Runtime } from '../config/runtime.ts';
import {
  MEGABYTE,
  UPSTREAM_CACHE_MB,
  UPSTREAM_MAX_REPLY_MB,
  UPSTREAM_STALE_SECONDS,
  UPSTREAM_TIMEOUT_MS,
} from '../config/upstream-settings.ts';
import type { Call } from '../domain/call.ts';
import { type GatewayError, isOutage } from '../domain/errors.ts';
import type { Sourced } from '../domain/provenance.ts';
import { SECOND_MS } from '../domain/time.ts';
import { createAnswerCache } from './answer-cache.ts';
import type { CircuitBreaker } from './circuit-breaker.ts';
import type { Endpoint, Fetcher, HttpClient, HttpProfile, Reply, UpstreamRequest } from './http.ts';
import type { Demand, Queue } from './queue.ts';
import type { RecentFailures } from './recent-failures.ts';
import type { ReplyReader } from './reply-reader.ts';
import { areEqual, keyOf, urlOf } from './request-key.ts';
import type { Job, Sender } from './sender.ts';
import { createSharedRequests } from './shared-requests.ts';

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
  readonly queue: Queue;
  readonly failures: RecentFailures;
}

/** What a fetcher has read since the last write that concerns it. */
interface Generation {
  readonly id: number;
  readonly isOutdated: () => boolean;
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
  /** For each fetcher, what makes it forget. */
  const outdaters = new Map<Fetcher<never, unknown>, () => void>();
  let generations = 0;

  function outdate(fetchers: Iterable<Fetcher<never, unknown>> = outdaters.keys()): void {
    for (const fetcher of fetchers) outdaters.get(fetcher)?.();
  }

  return <Args, Value>(endpoint: Endpoint<Args, Value>): Fetcher<Args, Value> => {
    const { writes, classify } = endpoint;
    const ownRoute = `#${outdaters.size}`;
    const lifetimeMs = writes ? 0 : (endpoint.lifetimeMs ?? 0);
    const timeoutMs = Math.max(endpoint.timeoutMs ?? 0, usualTimeoutMs);
    const headersTimeoutMs = endpoint.maxReplyBytes ? usualTimeoutMs : timeoutMs;
    const maxReplyBytes = Math.max(endpoint.maxReplyBytes ?? 0, settings.get(UPSTREAM_MAX_REPLY_MB) * MEGABYTE);
    const answers = cache.section<Answer<Args, Value>>();
    const inFlight = createSharedRequests<Answer<Args, Value>>(parts.queue.review);
    let generation = nextGeneration();

    function nextGeneration(): Generation {
      const id = generations++;
      return { id, isOutdated: () => generation.id !== id };
    }

    /** An answer from the future is from before the clock was set back, and its age is unknown. */
    function isYoungerThan({ sourced }: Answer<Args, Value>, limitMs: number): boolean {
      const ageMs = clock.now() - sourced.provenance.fetchedAtMs;
      return ageMs >= 0 && ageMs < limitMs;
    }

    function readFor(args: Args, { sourced, reply, args: decodedFor }: Answer<Args, Value>): Sourced<Value> {
      if (!reply || areEqual(args, decodedFor)) return sourced;
      const decoded = parts.reader.attempt(() => endpoint.decode(reply, args));
      if ('error' in decoded) throw decoded.error;
      return { ...sourced, value: decoded.value };
    }

    function jobFor(args: Args, target: UpstreamRequest): Job<Value> {
      const { method = 'GET', route = ownRoute } = target;
      const body = target.body === undefined ? undefined : JSON.stringify(target.body);
      const request = { method, url: urlOf(baseUrl, target), body, timeoutMs, headersTimeoutMs, maxReplyBytes };
      return { request, target, route, writes, classify, decode: (reply) => endpoint.decode(reply, args) };
    }

    async function ask(args: Args, target: UpstreamRequest, key: string, call: Call): Promise<Sourced<Value>> {
      // So a read that follows a write never joins one from before it, and no two writes are taken for one.
      const { id, isOutdated } = writes ? nextGeneration() : generation;
      const requestId = `${id} ${key}`;
      const onFailure = (error: GatewayError): void => parts.failures.add(requestId, error, lifetimeMs);

      async function load(demand: Demand): Promise<Answer<Args, Value>> {
        const delivery = await parts.send({ ...jobFor(args, target), ...(lifetimeMs > 0 && { onFailure }) }, demand);
        const { value, sentAtMs: fetchedAtMs, sourceTimeMs, replyBytes } = delivery;
        const provenance = { source, fetchedAtMs, sourceTimeMs, stale: false, simulated };
        const reply = args === undefined || args === null ? undefined : delivery.reply;
        const answer = { args, reply, sourced: { value, provenance } };
        // An instrument list is huge on the wire and small once decoded, and must not be fetched for every query.
        const bytes = reply ? replyBytes * HEAP_PER_BYTE : Math.min(replyBytes, cacheBytes / 4);
        if (lifetimeMs > 0 && !isOutdated()) answers.set(key, answer, bytes);
        parts.failures.delete(requestId);
        return answer;
      }

      try {
        const answer = await inFlight.join(requestId, call, (demand) => {
          const refusal = parts.breaker.refusal() ?? parts.failures.get(requestId);
          if (refusal) throw refusal;
          call.spend(source);
          if (writes) return load(demand).finally(() => outdate(endpoint.outdates));
          return demand.priority === 'live' ? load(demand) : parts.breaker.unlessSilent(load(demand));
        });
        call.freshUntil?.(lifetimeMs > 0 ? answer.sourced.provenance.fetchedAtMs + lifetimeMs : 0, isOutdated);
        return readFor(args, answer);
      } catch (error) {
        call.freshUntil?.(0);
        const held = answers.get(key);
        if (!held || !isOutage(error) || call.signal.aborted || !isYoungerThan(held, lifetimeMs + staleMs)) throw error;
        const { value, provenance } = readFor(args, held);
        return { value, provenance: { ...provenance, stale: true, staleBecause: error.code } };
      }
    }

    const fetcher: Fetcher<Args, Value> = async (args, call) => {
      const target = endpoint.request(args);
      const key = keyOf(target);
      if (lifetimeMs === 0) return ask(args, target, key, call);
      const held = answers.get(key);
      const isFresh = held !== undefined && isYoungerThan(held, lifetimeMs);
      meter.cacheLookup('upstream', isFresh);
      if (!isFresh) return ask(args, target, key, call);
      call.freshUntil?.(held.sourced.provenance.fetchedAtMs + lifetimeMs, generation.isOutdated);
      return readFor(args, held);
    };

    outdaters.set(fetcher, () => {
      generation = nextGeneration();
      answers.clear();
    });
    return fetcher;
  };
}
