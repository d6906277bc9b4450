import type { GraphQLParams } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';
import { RESPONSE_CACHE_MB } from '../../config/fast-path-settings.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import type { Services } from '../../graphql/context.ts';
import { type Answer, type Freshness, standIn } from '../execution/answer.ts';
import { type GatewayPlugin, known, type Operation } from '../execution/operation.ts';
import { takeBudget } from '../guards/allowances.ts';

/** Settled candles never change, but a market can be delisted or a source turned off. */
const LONGEST_LIFETIME_MS = 10 * MINUTE_MS;
const MAX_KEY_LENGTH = 16 * 1024;
const REMEMBERED_CHARACTERS = 2 * 2 ** 20;
/** An entry holds its bytes and their compressed forms. */
const SIZE_FACTOR = 1.5;

interface Entry {
  readonly untilMs: number;
  readonly freshness: Freshness;
  readonly answer: Answer;
  /** What the metrics and the budget need. It holds no part of the document, which is many times the key's size. */
  readonly admitted: NonNullable<Operation['admitted']>;
}

/** The first goes after the key and the rate, and the second after masking. */
export interface ResponseCache {
  readonly lookUp: GatewayPlugin;
  readonly keep: GatewayPlugin;
}

/** Keeps the whole answer to any query for as long as every part of it said that it holds. */
export function useResponseCache({ runtime: { settings, clock, meter }, store }: Services): ResponseCache {
  const entries = new LRUCache<string, Entry>({
    maxSize: settings.get(RESPONSE_CACHE_MB) * 2 ** 20,
    sizeCalculation: ({ answer, freshness }, key) =>
      Math.ceil(answer.json.length * SIZE_FACTOR) + 2 * key.length + 100 * freshness.checks.size + 500,
  });
  // An answer is kept only when it is asked for again, so that one user's scrolling does not flush the popular ones.
  const askedBefore = new LRUCache<string, true>({
    maxSize: REMEMBERED_CHARACTERS,
    sizeCalculation: (_, key) => key.length,
  });
  /** Counted, so that a query that began before a mutation is not kept after it. */
  let mutations = 0;

  /** Whoever may read gets the same answer, but for the fields that only an admin sees. */
  const keysOf = memoizeWeakly(({ query, operationName, variables }: GraphQLParams) => {
    const key = `${JSON.stringify([operationName || null, variables ?? null])}${query}`;
    return { reader: key, admin: `admin${key}` };
  });

  function isFresh({ untilMs, freshness }: Entry): boolean {
    for (const isOutdated of freshness.checks) if (isOutdated()) return false;
    return clock.now() < untilMs;
  }

  return {
    lookUp: {
      onParams({ params, setResult, context: { wickgate: operation } }) {
        const caller = known(operation, 'caller');
        if (typeof params?.query !== 'string' || params.query.length > MAX_KEY_LENGTH) return undefined;
        if (!caller.scopes.includes('read') || operation.parent) return undefined;
        let key: string;
        try {
          key = keysOf(params)[caller.scopes.includes('admin') ? 'admin' : 'reader'];
        } catch {
          // Variables too deep to be written are refused further on.
          return undefined;
        }
        const entry = entries.get(key);
        if (!entry || !isFresh(entry)) {
          if (entry) entries.delete(key);
          if (key.length <= MAX_KEY_LENGTH) operation.cacheSlot = { key, mutations };
          return undefined;
        }
        const serve = (): void => {
          meter.cacheLookup('responses', true);
          operation.admitted = entry.admitted;
          operation.freshness = entry.freshness;
          operation.answer = entry.answer;
          setResult(standIn(entry.answer));
        };
        return takeBudget(store.counters, caller, entry.admitted.cost)?.then(serve) ?? serve();
      },
    },
    keep: {
      onExecutionResult({ context: { wickgate: operation } }) {
        const { admitted, cacheSlot, freshness, result, size } = operation;
        if (admitted?.type === 'mutation') {
          mutations++;
          entries.clear();
        }
        if (!cacheSlot || admitted?.type !== 'query' || !freshness || !result || result.errors || size?.parts) return;
        meter.cacheLookup('responses', false);
        const nowMs = clock.now();
        if (freshness.untilMs <= nowMs || cacheSlot.mutations !== mutations) return;
        if (!askedBefore.has(cacheSlot.key)) return void askedBefore.set(cacheSlot.key, true);
        const json = operation.answer?.json ?? JSON.stringify(result);
        // `alloc`, because a small buffer from Node's pool would keep a whole slab of it alive.
        const answer = { json: Buffer.alloc(Buffer.byteLength(json), json), kept: true };
        const untilMs = Math.min(freshness.untilMs, nowMs + LONGEST_LIFETIME_MS);
        entries.set(cacheSlot.key, { untilMs, freshness, answer, admitted });
        // It is not `kept` for this reader, in case the cache had no room for it.
        operation.answer = { json: answer.json };
      },
    },
  };
}
