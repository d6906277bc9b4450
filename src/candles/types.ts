import type { Call } from '../domain/call.ts';
import type { Candle, RangeWarning, SourceBar } from '../domain/candle.ts';
import type { Decimal } from '../domain/decimal.ts';
import type { Interval } from '../domain/grid.ts';
import type { Provenance, Warning } from '../domain/provenance.ts';
import type { TimeRange } from '../domain/time.ts';
import type { CandleSeries } from '../sources/shared/capabilities/candles.ts';

export interface Market {
  /** Canonical. */
  readonly symbol: string;
  /** Native and rolled up alike. */
  readonly intervals: readonly Interval[];
  readonly priceStep: Decimal | null;
  readonly active: boolean;
  readonly description?: string;
  /** The sources of this same series, in the order in which they are asked. Never empty. */
  readonly series: readonly CandleSeries[];
  /** A function, because an on-chain market needs a call to learn them and a chart's candles should not wait for it. */
  assets(call: Call): Promise<{ base: string | null; quote: string | null }>;
}

export interface CandleQuery {
  readonly market: Market;
  readonly interval: Interval;
  /** Inclusive, on open time. */
  readonly fromMs?: number;
  /** Exclusive, on open time. */
  readonly toMs?: number;
  /** The open times that the cursors stand for. */
  readonly afterMs?: number;
  readonly beforeMs?: number;
  readonly first?: number;
  readonly last?: number;
  readonly fillGaps?: boolean;
  /** The market is thought to have traded across the whole range, so empty ends get a warning until confirmed. */
  readonly expectsTrading?: boolean;
}

export interface CandlePage {
  /** Oldest first. A settled candle is the same object for as long as it is in regular use. */
  readonly candles: readonly Candle[];
  readonly hasPreviousPage: boolean;
  readonly hasNextPage: boolean;
  /** Where to page on from, as `beforeMs` and `afterMs`, when a bounded search got further than the last candle. */
  readonly resumeBeforeMs?: number;
  readonly resumeAfterMs?: number;
  readonly provenance: readonly Provenance[];
  readonly warnings: readonly Warning[];
  /** Until when the same query is sure to give the same page. Infinity for a settled range; past for a stale one. */
  readonly freshUntilMs: number;
  /** Whether that certainty has ended early: by a push for this market, a clock that was set, or a dropped cache. */
  isOvertaken(): boolean;
}

export interface NativeRead {
  /** Oldest first, on the grid, one per open time, inside the range. */
  readonly candles: readonly Candle[];
  /** The source vouches that there is no other candle between these two times. */
  readonly knownFromMs: number;
  readonly knownToMs: number;
  /** No period before this time changes any more, and the source has confirmed the gaps among them. */
  readonly settledToMs: number;
  readonly warnings: readonly RangeWarning[];
}

export interface CandleHistory {
  /** Reports how long the page holds to `call.freshUntil`. */
  page(query: CandleQuery, call: Call): Promise<CandlePage>;
  /**
   * One source's own candles as REST gives them, without pushes, for the stream. Settled ones may come from the
   * cache; all others were fetched at or after `freshAsOfMs`, and none is stale: it rejects instead.
   */
  readNative(
    market: Market,
    series: CandleSeries,
    interval: Interval,
    range: TimeRange,
    freshAsOfMs: number,
    call: Call,
  ): Promise<NativeRead>;
  /** Tells history of a bar that the stream has sent out, so that no query answers with an older state of it. */
  noteLive(series: CandleSeries, interval: Interval, bar: SourceBar): void;
}

export interface CandleUpdate {
  readonly kind: 'SNAPSHOT' | 'BACKFILL' | 'LIVE' | 'CORRECTION' | 'STATUS';
  readonly candle: Candle;
  readonly stale: boolean;
  readonly provenance: readonly Provenance[];
  readonly warnings: readonly Warning[];
}

export interface CandleSubscription {
  readonly market: Market;
  readonly interval: Interval;
  readonly fromMs?: number;
  /** Whether the subscriber gets `STATUS` updates. */
  readonly status?: boolean;
}

export interface CandleStream {
  /** Every subscriber of a series gets the same object for a live update, so its result can be made once. */
  subscribe(subscription: CandleSubscription, call: Call): Promise<AsyncIterableIterator<CandleUpdate>>;
  stats(): { subscribers: number; feeds: number };
  close(): void;
}
