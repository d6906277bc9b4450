import type { Candle, RangeWarning } from '../../domain/candle.ts';
import { GatewayError } from '../../domain/errors.ts';
import type { Provenance, Warning } from '../../domain/provenance.ts';
import { byStart, countLeading, intersect, overlaps, uncovered } from '../../domain/ranges.ts';
import type { TimeRange } from '../../domain/time.ts';

/** How much is known about a stretch of time, from most to least. */
export const PHASES = [
  /** Final, and past correction. */
  'settled',
  /** Its candles are final, but the source has yet to confirm its gaps. */
  'unconfirmed',
  /** Over, but the vendor may still correct it. */
  'recent',
  /** Not over, or only just, when it was fetched. */
  'forming',
  /** Beyond the indexer's watermark. */
  'unindexed',
  /** From the last fetch before the source went down until now. */
  'behind',
  /** Hidden by the vendor's plan or retention. */
  'cut',
  /** Could not be fetched. */
  'failed',
] as const;

export type Phase = (typeof PHASES)[number];

/**
 * A range on the grid, with all that is known of it. Every reader answers with segments, oldest first and without
 * overlap, and the cache holds the same. A segment is never changed in place.
 */
export interface Segment extends TimeRange {
  readonly phase: Phase;
  readonly candles: readonly Candle[];
  /** Absent when no reply stands behind it. */
  readonly provenance?: Provenance;
  /** The vendor's time of that reply, and how far its clock was taken to be ahead of ours. */
  readonly asOfMs?: number;
  readonly clockOffsetMs?: number;
  /** The vendor's time of the first reply that showed the gaps of an `unconfirmed` segment. */
  readonly emptySinceMs?: number;
  /** Its reply had no row at all. That is `faulty` if the request took in a known trade. */
  readonly rowless?: 'unchecked' | 'faulty';
  /** Stored in Redis by a release that judged candles by its own clock. */
  readonly inherited?: boolean;
  readonly warnings: readonly Warning[];
  /** These may reach outside the segment. Read them with `rangeWarningsOf`. */
  readonly rangeWarnings?: readonly RangeWarning[];
  /** On our clock. */
  readonly expiresAtMs: number;
  /** Where knowledge starts again, which may be far outside the range: after a `cut`, or before `behind`. */
  readonly resumesAtMs?: number;
  /** Why it is `failed` or `behind`. */
  readonly error?: GatewayError;
}

/** Whether its candles are past correction. */
export function isFinal({ phase }: Segment): boolean {
  return phase === 'settled' || phase === 'unconfirmed';
}

/** Whether a period in it without a candle had no trade, by the source's word. */
export function isOver(segment: Segment): boolean {
  return isFinal(segment) || segment.phase === 'recent';
}

export function isKnown(segment: Segment): boolean {
  return isOver(segment) || segment.phase === 'forming';
}

export function candlesIn(candles: readonly Candle[], { fromMs, toMs }: TimeRange): Candle[] {
  const start = countLeading(candles, (candle) => candle.openTimeMs < fromMs);
  const end = countLeading(candles, (candle) => candle.openTimeMs < toMs);
  return candles.slice(start, end);
}

export function candlesOf(segments: readonly Segment[]): Candle[] {
  // Many times faster than flatMap, which visits each candle.
  const none: Candle[] = [];
  return none.concat(...segments.map(({ candles }) => candles));
}

export function rangeWarningsOf(segments: readonly Segment[]): RangeWarning[] {
  const found: RangeWarning[] = [];
  for (const segment of segments) {
    for (const own of segment.rangeWarnings ?? [])
      if (overlaps(own, segment)) found.push({ ...own, ...intersect(own, segment) });
  }
  return found;
}

/** The parts of ordered segments that lie inside the range. */
export function clip(segments: readonly Segment[], range: TimeRange): Segment[] {
  return overlapping(segments, range).map((segment) => {
    if (segment.fromMs >= range.fromMs && segment.toMs <= range.toMs) return segment;
    return { ...segment, ...intersect(segment, range), candles: candlesIn(segment.candles, range) };
  });
}

export function overlapping<T extends TimeRange>(segments: readonly T[], range: TimeRange): T[] {
  const start = countLeading(segments, (segment) => segment.toMs <= range.fromMs);
  const end = countLeading(segments, (segment) => segment.fromMs < range.toMs);
  return segments.slice(start, end).filter((segment) => overlaps(segment, range));
}

/** All of `top`, and of `bottom` what that leaves uncovered. */
export function overlay(top: readonly Segment[], bottom: readonly Segment[]): Segment[] {
  const rest = bottom.flatMap((segment) => uncovered(segment, top).flatMap((range) => clip([segment], range)));
  return [...top, ...rest].sort(byStart);
}

export function failedSegment({ fromMs, toMs }: TimeRange, error: GatewayError): Segment {
  return { fromMs, toMs, phase: 'failed', candles: [], warnings: [skipped(error)], expiresAtMs: 0, error };
}

export function skipped({ sourceName: source, message }: GatewayError): Warning {
  return { code: 'SOURCE_SKIPPED', source, message };
}

export function isUnknownMarket(error: unknown): error is GatewayError {
  return error instanceof GatewayError && error.code === 'UNKNOWN_MARKET';
}
