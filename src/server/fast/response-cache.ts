import { LRUCache } from 'lru-cache';
import { RESPONSE_CACHE_MB } from '../../config/fast-path-settings.ts';
import type { Runtime } from '../../config/runtime.ts';
import { MINUTE_MS } from '../../domain/time.ts';
import type { Answer } from '../execution/answer.ts';
import type { Executor } from '../execution/executor.ts';
import type { Operation, Params } from '../guards/admission.ts';

/** Settled candles never change, but a market can be delisted or a source turned off. */
const LONGEST_LIFETIME_MS = 10 * MINUTE_MS;
const REMEMBERED_KEYS = 5000;
const MAX_KEY_LENGTH = 1000;
/** An entry holds its bytes and their compressed forms. */
const SIZE_FACTOR = 1.5;

const nothingToCancel = (): void => {};
const never = (): boolean => false;

/** Keeps whole answers for as long as their data holds. It sits below admission, so a hit has passed every guard. */
export function withResponseCache(executor: Executor, { settings, clock, meter }: Runtime): Executor {
  const answers = new LRUCache<string, { answer: Answer; untilMs: number }>({
    maxSize: settings.get(RESPONSE_CACHE_MB) * 2 ** 20,
    sizeCalculation: ({ answer }, key) => Math.ceil(answer.json.length * SIZE_FACTOR) + key.length + 500,
  });
  // An answer is kept only when it is asked for again, so that one user's scrolling does not flush the popular ones.
  const askedBefore = new LRUCache<string, true>({ max: REMEMBERED_KEYS });

  const keys = new WeakMap<Params, string>();

  function keyOf({ document, definition, request: { params } }: Operation): string {
    let key = keys.get(params);
    if (key === undefined) {
      key = `${document.digest} ${definition.name?.value} ${JSON.stringify(params.variables)}`;
      keys.set(params, key);
    }
    return key;
  }

  function keep(key: string, answer: Answer): Answer {
    const nowMs = clock.now();
    if (!answer.freshness || answer.freshness.untilMs <= nowMs) return answer;
    if (!askedBefore.has(key)) {
      askedBefore.set(key, true);
      return answer;
    }
    // `alloc`, because a small buffer from Node's pool would keep a whole slab of it alive.
    const kept = { ...answer, json: Buffer.alloc(Buffer.byteLength(answer.json), answer.json), kept: true };
    answers.set(key, { answer: kept, untilMs: Math.min(answer.freshness.untilMs, nowMs + LONGEST_LIFETIME_MS) });
    return kept;
  }

  return {
    ...executor,
    execute(operation) {
      const key = keyOf(operation);
      if (key.length > MAX_KEY_LENGTH) return executor.execute(operation);
      const held = answers.get(key);
      if (held && clock.now() < held.untilMs && !held.answer.freshness?.isOvertaken()) {
        meter.cacheLookup('responses', true);
        return { outcome: held.answer, cancel: nothingToCancel, askedVendors: never };
      }
      if (held) answers.delete(key);
      const { outcome, ...control } = executor.execute(operation);
      const offer = (answer: Answer): Answer => {
        if (answer.freshness) meter.cacheLookup('responses', false);
        return keep(key, answer);
      };
      return { outcome: outcome instanceof Promise ? outcome.then(offer) : offer(outcome), ...control };
    },
  };
}
