import type { Runtime } from '../../config/runtime.ts';
import { boundedMap } from '../../domain/bounded-map.ts';
import { intersect, isEmpty, uncovered } from '../../domain/ranges.ts';
import { DAY_MS, type TimeRange } from '../../domain/time.ts';
import type { SharedCache } from '../../store/store.ts';
import {
  BLOCK_PERIODS,
  type BlockFormat,
  type BlockPart,
  blockPrefix,
  decodeBlock,
  encodeBlock,
} from './block-format.ts';
import { fromRow, toRow } from './candle-rows.ts';
import { settleConfirmed } from './confirmation.ts';
import { type IntervalSeries, settledBefore } from './interval-series.ts';
import { clip, isFinal, rangeWarningsOf, type Segment } from './segment.ts';
import type { SegmentCache } from './segment-cache.ts';
import type { TradingSpans } from './trading-spans.ts';

const LIFETIME_MS = 7 * DAY_MS;
const MAX_REPORTED_MARKETS = 1000;

/** Passes final candles between the caches of replicas, in blocks of the grid that all of them number alike. */
export interface SharedBlocks {
  /** Copies what other replicas know of the range into the local cache. */
  adopt(target: IntervalSeries, range: TimeRange): Promise<void>;
  /** Writes out the blocks that the range touches, as the local cache has them. */
  publish(target: IntervalSeries, range: TimeRange): void;
}

interface Block extends TimeRange {
  readonly format: BlockFormat;
  readonly key: string;
}

export function createSharedBlocks(
  runtime: Runtime,
  shared: SharedCache,
  cache: SegmentCache,
  spans: TradingSpans,
): SharedBlocks {
  const { meter, logger, simulated } = runtime;
  const reported = boundedMap<true>(MAX_REPORTED_MARKETS);

  function blocksOf(format: BlockFormat, target: IntervalSeries, range: TimeRange): Block[] {
    const { grid } = target;
    const settled = intersect(range, { fromMs: range.fromMs, toMs: settledBefore(target, target.clock.now()) });
    if (isEmpty(settled)) return [];
    const first = Math.floor(grid.indexOf(settled.fromMs) / BLOCK_PERIODS);
    const last = Math.floor(grid.indexOf(settled.toMs - 1) / BLOCK_PERIODS);
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset).map((block) => ({
      format,
      key: blockPrefix(format, simulated, target.key) + block,
      fromMs: grid.openOf(block * BLOCK_PERIODS),
      toMs: grid.openOf((block + 1) * BLOCK_PERIODS),
    }));
  }

  function toSegments(target: IntervalSeries, format: BlockFormat, part: BlockPart): Segment[] {
    const { fromMs, toMs, fetchedAtMs, rows, unconfirmed, rowless, warnings } = part;
    const { source } = target.series;
    const segment: Segment = {
      fromMs,
      toMs,
      phase: 'settled',
      candles: rows.map((row) => fromRow(target, row)),
      provenance: { source, fetchedAtMs, stale: false, simulated },
      asOfMs: unconfirmed?.[1],
      rowless,
      warnings: [],
      rangeWarnings: warnings,
      expiresAtMs: Number.POSITIVE_INFINITY,
      inherited: format === 'v1',
    };
    return unconfirmed ? settleConfirmed(target, segment, unconfirmed[0]) : [segment];
  }

  /** Only where it is better than what the cache has. */
  function take(target: IntervalSeries, segment: Segment): void {
    spans.note(target, segment.candles);
    const isAsGood = (held: Segment): boolean =>
      held.phase === 'settled' ||
      (held.phase === 'unconfirmed' &&
        (segment.inherited === true || (segment.phase !== 'settled' && (held.asOfMs ?? 0) >= (segment.asOfMs ?? 0))));
    const wanted = uncovered(segment, cache.read(target.key, segment).filter(isAsGood));
    for (const part of wanted.flatMap((range) => clip([segment], range))) cache.add(target.key, part);
    if (wanted.length === 0 || !segment.inherited || reported.has(target.market)) return;
    reported.set(target.market, true);
    logger.warn(
      { market: target.market },
      'Serving candles that an older release stored in Redis. They have no taker volumes, and may be unfinished if ' +
        'its clock was ahead. `wickgate cache drop <market>` has them fetched again',
    );
  }

  return {
    async adopt(target, range) {
      const current = blocksOf('v2', target, range);
      if (current.length === 0) return;
      const blocks = [...current, ...blocksOf('v1', target, range)];
      const values = await shared.read(blocks.map(({ key }) => key));
      const found = new Set<number>();
      // A replica whose clock is behind must still ask about what it takes for the present, and so learn the time.
      const past = { fromMs: 0, toMs: settledBefore(target, target.clock.now()) };
      for (const [index, { format, key, fromMs }] of blocks.entries()) {
        const value = values[index];
        const parts = value ? decodeBlock(format, key, value) : undefined;
        if (parts) found.add(fromMs);
        else if (value) logger.warn({ key }, 'Ignored a damaged block of shared candles');
        const segments = parts?.flatMap((part) => toSegments(target, format, part)) ?? [];
        for (const segment of clip(segments, past)) take(target, segment);
      }
      for (const { fromMs } of current) meter.cacheLookup('shared-candles', found.has(fromMs));
    },

    publish(target, range) {
      for (const block of blocksOf('v2', target, range)) {
        const held = clip(cache.read(target.key, block), block);
        // What an older release stored is not written again, so that it runs out.
        const whole = held.filter((segment) => isFinal(segment) && !segment.inherited && segment.warnings.length === 0);
        if (whole.length > 0) void shared.write(block.key, encodeBlock(block.key, whole.map(toPart)), LIFETIME_MS);
      }
    },
  };
}

function toPart(segment: Segment): BlockPart {
  const { fromMs, toMs, provenance, candles, emptySinceMs, asOfMs = 0 } = segment;
  const warnings = rangeWarningsOf([segment]);
  return {
    fromMs,
    toMs,
    fetchedAtMs: provenance?.fetchedAtMs ?? 0,
    rows: candles.map(toRow),
    unconfirmed: emptySinceMs === undefined ? undefined : [emptySinceMs, asOfMs],
    rowless: emptySinceMs === undefined ? undefined : segment.rowless,
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}
