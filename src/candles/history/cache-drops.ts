import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Clock } from '../../domain/clock.ts';
import { DAY_MS, SECOND_MS } from '../../domain/time.ts';
import type { CandleSeries } from '../../sources/shared/capabilities/candles.ts';
import type { SharedCache } from '../../store/store.ts';
import type { Market } from '../types.ts';
import { blockPrefixes } from './block-format.ts';

/** Holds `{ <series>: <generation> }` for each series that was ever dropped. */
const KEY = 'candles:v2:generations';
const LIFETIME_MS = 3650 * DAY_MS;
/** A replica in use reads the key in the background this often, and an idle one waits for it after the longer time. */
const REFRESH_MS = SECOND_MS;
const TRUSTED_MS = 5 * SECOND_MS;

const Generations = z.record(z.string(), z.string());

/**
 * All that is cached of a series, in memory and in Redis, is filed under its generation. A drop starts a new one, so a
 * replica that has yet to notice cannot bring the old rows back.
 */
export interface CacheDrops {
  /** Empty for a series that was never dropped. */
  generationOf(series: CandleSeries): string;
  /** A promise if the generations are too old to go by until it has resolved. */
  refresh(): Promise<void> | undefined;
}

export function createCacheDrops(clock: Clock, shared: SharedCache | undefined): CacheDrops {
  let generations = new Map<string, string>();
  let readAtMs = Number.NEGATIVE_INFINITY;
  let reading: Promise<void> | undefined;

  async function read(cache: SharedCache): Promise<void> {
    // A miss may only mean that Redis is away.
    generations = (await readGenerations(cache)) ?? generations;
    readAtMs = clock.now();
    reading = undefined;
  }

  return {
    generationOf: (series) => (generations.size === 0 ? '' : (generations.get(nameOf(series)) ?? '')),
    refresh() {
      if (!shared) return undefined;
      const ageMs = Math.abs(clock.now() - readAtMs);
      if (ageMs >= REFRESH_MS) reading ??= read(shared);
      return ageMs >= TRUSTED_MS ? reading : undefined;
    },
  };
}

/**
 * Makes every replica forget the market's candles within five seconds, and deletes them from Redis. Gives the number of
 * keys deleted, or undefined if Redis could not be reached.
 */
export async function dropCachedCandles(
  shared: SharedCache,
  market: Market,
  simulated: boolean,
): Promise<number | undefined> {
  const generation = randomUUID().slice(0, 8);
  const prefixes = market.series.flatMap((series) => blockPrefixes(series, simulated));
  let deleted = 0;
  for (const prefix of prefixes) {
    const count = await shared.deleteByPrefix(prefix);
    if (count === undefined) return undefined;
    deleted += count;
  }
  const generations = (await readGenerations(shared)) ?? new Map<string, string>();
  for (const series of market.series) generations.set(nameOf(series), generation);
  await shared.write(KEY, JSON.stringify(Object.fromEntries(generations)), LIFETIME_MS);
  const written = await readGenerations(shared);
  return market.series.every((series) => written?.get(nameOf(series)) === generation) ? deleted : undefined;
}

async function readGenerations(shared: SharedCache): Promise<Map<string, string> | undefined> {
  const [text] = await shared.read([KEY]);
  try {
    return text ? new Map(Object.entries(Generations.parse(JSON.parse(text)))) : undefined;
  } catch {
    return undefined;
  }
}

function nameOf({ source, id }: CandleSeries): string {
  return `${source}:${id}`;
}
