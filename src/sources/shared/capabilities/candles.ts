import type { OnchainRef } from '../../../domain/address.ts';
import type { Call } from '../../../domain/call.ts';
import type { RangeWarning, SourceBar } from '../../../domain/candle.ts';
import type { Stop } from '../../../domain/clock.ts';
import type { Interval } from '../../../domain/grid.ts';
import type { Sourced } from '../../../domain/provenance.ts';
import type { SourceName } from '../../../domain/source-name.ts';
import type { TimeRange } from '../../../domain/time.ts';

/** A row of a reply that makes no bar. It costs its period a candle, and the page a warning. */
export interface OddRow {
  /** Undefined if not even that could be read. Then every period of the window without a candle is in doubt. */
  readonly openTimeMs: number | undefined;
  /** Completes "a row that …", such as "has volume but no prices". Never the vendor's own text. */
  readonly problem: string;
}

export interface CandleWindow {
  /**
   * In any order, as the vendor gave them. The engine drops rows outside the range, keeps the first of two with one
   * open time, and leaves out with a warning those off the grid or with impossible values, such as a negative volume.
   */
  readonly bars: readonly SourceBar[];
  /** The rows that are not in `bars` although the vendor meant something by them. `decodeBars` finds both. */
  readonly oddRows?: readonly OddRow[];
  /** The source cannot speak for periods before this: a plan's or a retention limit, not a lack of trades. */
  readonly knownFromMs?: number;
  /** The source cannot speak for times from this on: an indexer's watermark. */
  readonly knownToMs?: number;
  /** Why it cannot, where neither of those is the reason. Completes "X gives no candles before <time>: …". */
  readonly knownFromReason?: string;
  /** Periods that end after this may still change, however old they are, such as those of blocks that are not final. */
  readonly finalToMs?: number;
  /** Only pages that reach into its range carry such a warning, while those of the reply go to every page. */
  readonly rangeWarnings?: readonly RangeWarning[];
}

export interface BarListener {
  /** The whole bar so far. Bars may come late, twice or out of order. */
  onBar(bar: SourceBar): void;
  /** The vendor has the subscription. Pushes before this moment may have been missed. */
  onUp(): void;
  /** No pushes come until the next `onUp`: the socket is down, or the vendor refused this subscription. */
  onDown(): void;
}

export interface BarWatch {
  /** The subscriber has seen REST move on while pushes stayed away, and wants the subscription made anew. */
  renew(): void;
  readonly stop: Stop;
}

/** One source's view of one market. It declares its limits, and the history and stream engines do the rest. */
export interface CandleSeries {
  readonly source: SourceName;
  /** Names the series within its source, in every process. */
  readonly id: string;
  /** The vendor's own intervals that lie on our UTC grid. The others are rolled up. */
  readonly intervals: readonly Interval[];
  /** The most periods that one `fetch` may span. */
  pageSize(interval: Interval): number;
  /** No bar is older than this, such as a listing date or the vendor's launch. */
  readonly startsAtMs: number;
  /** How long after its period ends a bar without a closed flag may still be incomplete, if no later one shows. */
  readonly closeGraceMs: number;
  /** How long after its period ends a bar may still be corrected. After that it is cached for good. */
  readonly settleMs: number;
  /** How often the forming bar is worth fetching again. */
  readonly refreshMs: number;
  /** Each reply is the truth as of its time, even if a bar has shrunk or vanished since the last one. */
  readonly revisable?: boolean;
  /** Where a mutation can make the source know a market: a count that ends a remembered `UNKNOWN_MARKET` as it changes. */
  coverageChanges?(): number;
  /** Every bar that opens in the range, which lies on the grid. Follows the vendor's own paging to the end. */
  fetch(interval: Interval, range: TimeRange, call: Call): Promise<Sourced<CandleWindow>>;
  /** Where the vendor can tell in one call: the open time of the newest bar before this one, or null if none. */
  findEarlier?(interval: Interval, beforeMs: number, call: Call): Promise<number | null>;
  /** Whether the vendor answers, at no cost. Without it, a series is polled more often while its status is watched. */
  ping?(call: Call): Promise<boolean>;
  /** Absent when the source has no socket or it is off. Null for an interval that the socket lacks. */
  watch?(interval: Interval, listener: BarListener): BarWatch | null;
}

export type PoolSide = 'base' | 'quote';

export interface CandleCapabilities {
  /**
   * The USD price of one side of a pool; null on a chain that the source lacks. Where the vendor does not know the
   * pool, `fetch` rejects with `UNKNOWN_MARKET`.
   */
  poolCandles(pool: OnchainRef, side: PoolSide): CandleSeries | null;
  /** The USD price of a token, on the same terms. */
  tokenCandles(token: OnchainRef): CandleSeries | null;
}
