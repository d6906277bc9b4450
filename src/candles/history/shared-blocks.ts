import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Runtime } from '../../config/runtime.ts';
import { intersect, isEmpty } from '../../domain/ranges.ts';
import { DAY_MS, type TimeRange } from '../../domain/time.ts';
import type { SharedCache } from '../../store/store.ts';
import { fromRow, Row, toRow } from './candle-rows.ts';
import { type IntervalSeries, settledBefore } from './interval-series.ts';
import { clip, type Segment } from './segment.ts';
import type { SegmentCache } from './segment-cache.ts';

/** Part of every key. Raise it when the format or the block size changes: replicas of two releases then share nothing. */
const FORMAT = 'v1';
const BLOCK_PERIODS = 500;
const LIFETIME_MS = 7 * DAY_MS;
const DIGEST_LENGTH = 16;

const Block = z.array(z.object({ fromMs: z.int(), toMs: z.int(), fetchedAtMs: z.number(), rows: z.array(Row) }));

/** Passes settled candles between the caches of replicas, in blocks of the grid that all of them number alike. */
export interface SharedBlocks {
  /** Copies what other replicas know of the range into the local cache. */
  adopt(target: IntervalSeries, range: TimeRange): Promise<void>;
  /** Writes out the blocks that the range touches, as the local cache has them. */
  publish(target: IntervalSeries, range: TimeRange): void;
}

export function createSharedBlocks(runtime: Runtime, shared: SharedCache, cache: SegmentCache): SharedBlocks {
  const { clock, meter, logger, simulated } = runtime;

  function blocksOf(target: IntervalSeries, range: TimeRange): (TimeRange & { key: string })[] {
    const { grid } = target;
    const settled = intersect(range, { fromMs: range.fromMs, toMs: settledBefore(target, clock.now()) });
    if (isEmpty(settled)) return [];
    const first = Math.floor(grid.indexOf(settled.fromMs) / BLOCK_PERIODS);
    const last = Math.floor(grid.indexOf(settled.toMs - 1) / BLOCK_PERIODS);
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset).map((block) => ({
      key: `candles:${FORMAT}:${simulated ? 'simulated' : 'real'}:${target.key}:${block}`,
      fromMs: grid.openOf(block * BLOCK_PERIODS),
      toMs: grid.openOf((block + 1) * BLOCK_PERIODS),
    }));
  }

  function toSegment(
    target: IntervalSeries,
    { fromMs, toMs, fetchedAtMs, rows }: z.infer<typeof Block>[number],
  ): Segment {
    const candles = rows.map((row) => fromRow(target, row));
    const provenance = { source: target.series.source, fetchedAtMs, stale: false, simulated };
    return { fromMs, toMs, phase: 'settled', candles, provenance, warnings: [], expiresAtMs: Number.POSITIVE_INFINITY };
  }

  return {
    async adopt(target, range) {
      const keys = blocksOf(target, range).map(({ key }) => key);
      if (keys.length === 0) return;
      const values = await shared.read(keys);
      for (const [index, key] of keys.entries()) {
        const value = values[index];
        const block = value ? decode(key, value) : undefined;
        meter.cacheLookup('shared-candles', block !== undefined);
        if (value && !block) logger.warn({ key }, 'Ignored a damaged block of shared candles');
        for (const part of block ?? []) cache.add(target.key, toSegment(target, part));
      }
    },

    publish(target, range) {
      for (const block of blocksOf(target, range)) {
        const held = clip(cache.read(target.key, block), block);
        const whole = held.filter(({ phase, warnings }) => phase === 'settled' && warnings.length === 0);
        if (whole.length > 0) void shared.write(block.key, encode(block.key, whole), LIFETIME_MS);
      }
    },
  };
}

function encode(key: string, segments: readonly Segment[]): string {
  const block: z.infer<typeof Block> = segments.map(({ fromMs, toMs, provenance, candles }) => ({
    fromMs,
    toMs,
    fetchedAtMs: provenance?.fetchedAtMs ?? 0,
    rows: candles.map(toRow),
  }));
  const body = JSON.stringify(block);
  return digest(key, body) + body;
}

function decode(key: string, value: string): z.infer<typeof Block> | undefined {
  const body = value.slice(DIGEST_LENGTH);
  if (!value.startsWith(digest(key, body))) return undefined;
  try {
    return Block.parse(JSON.parse(body));
  } catch {
    return undefined;
  }
}

/** A changed digit is still a valid price, so only a checksum can tell. The key in it exposes a misplaced block. */
function digest(key: string, body: string): string {
  return createHash('sha256').update(key).update(body).digest('base64url').slice(0, DIGEST_LENGTH);
}
