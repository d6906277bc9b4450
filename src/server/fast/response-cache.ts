import type { GraphQLParams } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';
import { RESPONSE_CACHE_MB } from '../../config/fast-path-settings.ts';
import { andThen, type Eventually } from '../../domain/eventually.ts';
import { type Freshness, isStillFresh } from '../../domain/freshness.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import type { Services } from '../../graphql/context.ts';
import { type Answer, standIn } from '../execution/answer.ts';
import { type GatewayPlugin, known, type Operation } from '../execution/operation.ts';
import { takeBudget } from '../guards/allowances.ts';
import { createSeenFilter } from './seen-filter.ts';

/** Settled candles never change, but a market can be delisted or a source turned off. */
const LONGEST_LIFETIME_MS = 10 * MINUTE_MS;
const MAX_KEY_LENGTH = 16 * 1024;
/** An entry holds its bytes and their compressed forms. */
const SIZE_FACTOR = 1.5;

interface Entry {
  readonly keptAtMs: number;
  readonly freshness: Freshness;
  readonly answer: Answer;
  /** What the metrics and the budget need. It holds no part of the document, which is many times the key's size. */
  readonly admitted: NonNullable<Operation['admitted']>;
}

export interface ResponseCache {
  /** Finds the answer to a repeated HTTP request by its body or URL, unparsed. */
  findRequest(operation: Operation, text: string): Entry | undefined;
  /** Takes the budget, which may refuse, and gives the operation its answer. */
  serve(operation: Operation, entry: Entry): Eventually<void>;
  /** For any other request. It goes after the key and the rate. */
  readonly lookUp: GatewayPlugin;
  /** For a concluded operation. */
  keep(operation: Operation): void;
}

/** Keeps the whole answer to any query for as long as every part of it said that it holds. */
export function createResponseCache({ runtime: { settings, clock, meter }, store }: Services): ResponseCache {
  const entries = new LRUCache<string, Entry>({
    maxSize: settings.get(RESPONSE_CACHE_MB) * 2 ** 20,
    sizeCalculation: ({ answer, freshness }, key) =>
      Math.ceil(answer.json.length * SIZE_FACTOR) + 2 * key.length + 100 * freshness.checks.size + 500,
  });
  // An answer is kept only when it is asked for again, so that one user's scrolling does not flush the popular ones.
  const wasAskedBefore = createSeenFilter();
  /** Counted, so that a query that began before a mutation is not kept after it. */
  let mutations = 0;

  function isFresh({ keptAtMs, freshness }: Entry): boolean {
    const nowMs = clock.now();
    return nowMs - keptAtMs < LONGEST_LIFETIME_MS && isStillFresh(freshness, keptAtMs, nowMs);
  }

  /** On a miss, the operation learns where its answer will be kept. */
  function find(operation: Operation, text: string): Entry | undefined {
    const { scopes } = known(operation, 'caller');
    if (text.length > MAX_KEY_LENGTH || !scopes.includes('read')) return undefined;
    // Whoever may read gets the same answer, but for the fields that only an admin sees.
    const key = scopes.includes('admin') ? `admin${text}` : text;
    const entry = entries.get(key);
    if (entry && isFresh(entry)) return entry;
    if (entry) entries.delete(key);
    operation.cacheSlot = { key, mutations };
    return undefined;
  }

  function serve(operation: Operation, { admitted, freshness, answer }: Entry): Eventually<void> {
    return andThen(takeBudget(store.counters, known(operation, 'caller'), admitted.cost), () => {
      meter.cacheLookup('responses', true);
      operation.admitted = admitted;
      operation.freshness = freshness;
      operation.answer = answer;
    });
  }

  return {
    // No body or URL may pass for a key of another kind.
    findRequest: (operation, text) => (text[0] === '{' || text[0] === '/' ? find(operation, text) : undefined),
    serve,
    lookUp: {
      onParams({ params, setResult, context: { wickgate: operation } }) {
        const text = operation.cacheSlot || operation.parent ? undefined : textOf(params);
        const entry = text === undefined ? undefined : find(operation, text);
        if (!entry) return undefined;
        setResult(standIn(entry.answer));
        return serve(operation, entry);
      },
    },
    keep(operation) {
      const { admitted, cacheSlot, freshness, result, size } = operation;
      if (admitted?.type === 'mutation') {
        mutations++;
        entries.clear();
      }
      if (!cacheSlot || admitted?.type !== 'query' || !freshness || !result || result.errors || size?.parts) return;
      meter.cacheLookup('responses', false);
      const nowMs = clock.now();
      if (freshness.untilMs <= nowMs || cacheSlot.mutations !== mutations) return;
      if (!wasAskedBefore(cacheSlot.key)) return;
      const json = operation.answer?.json ?? JSON.stringify(result);
      // `alloc`, because a small buffer from Node's pool would keep a whole slab of it alive.
      const answer = { json: Buffer.alloc(Buffer.byteLength(json), json), kept: true };
      entries.set(cacheSlot.key, { keptAtMs: nowMs, freshness, answer, admitted });
      // It is not `kept` for this reader, in case the cache had no room for it.
      operation.answer = { json: answer.json };
    },
  };
}

function textOf(params: GraphQLParams): string | undefined {
  try {
    return JSON.stringify([params.query, params.operationName || null, params.variables ?? null]);
  } catch {
    // Parameters that are null, or too deep to be written, are refused further on.
    return undefined;
  }
}
