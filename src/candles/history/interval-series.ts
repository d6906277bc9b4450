import type { Bar, Candle } from '../../domain/candle.ts';
import { closeTimeOf, floorToGrid, GRIDS, type Grid, type Interval } from '../../domain/grid.ts';
import type { TimeRange } from '../../domain/time.ts';
import type { CandleSeries } from '../../sources/shared/capabilities/candles.ts';
import { sameValues } from '../stream/bar-order.ts';

/** One source's series at one interval, read on behalf of one market. */
export interface IntervalSeries {
  /** The same for every market that uses the series, and in every process. */
  readonly key: string;
  readonly market: string;
  readonly series: CandleSeries;
  readonly interval: Interval;
  readonly grid: Grid;
}

function seriesKey(series: CandleSeries, interval: Interval): string {
  return `${series.source}:${interval}:${series.id}`;
}

export function intervalSeriesOf(market: string, series: CandleSeries, interval: Interval): IntervalSeries {
  return { key: seriesKey(series, interval), market, series, interval, grid: GRIDS[interval] };
}

/** The periods that can hold a candle: from the series' start through the one that is forming. */
export function lifespan({ series, grid }: IntervalSeries, nowMs: number): TimeRange {
  return { fromMs: floorToGrid(grid, series.startsAtMs), toMs: closeTimeOf(grid, nowMs) };
}

/** Periods before this one were past correction at that time. */
export function settledBefore({ series, grid }: IntervalSeries, atMs: number): number {
  return floorToGrid(grid, atMs - Math.max(series.settleMs, series.closeGraceMs));
}

/** Copies field by field, so that every candle has one compact shape and keeps nothing else of a reply alive. */
export function toCandle(
  target: Pick<IntervalSeries, 'market' | 'interval'>,
  bar: Bar,
  closed: boolean,
  filled = false,
): Candle {
  const { market, interval } = target;
  const { openTimeMs, open, high, low, close, volume, quoteVolume, trades, fundingRate, openInterest } = bar;
  const { takerBuyVolume, takerBuyQuoteVolume } = bar;
  const candle = {
    market,
    interval,
    openTimeMs,
    open,
    high,
    low,
    close,
    volume,
    quoteVolume,
    trades,
    takerBuyVolume,
    takerBuyQuoteVolume,
    closed,
    filled,
  };
  return fundingRate === undefined && openInterest === undefined ? candle : { ...candle, fundingRate, openInterest };
}

export function isSameCandle(a: Candle, b: Candle): boolean {
  return a.closed === b.closed && sameValues(a, b);
}
