import type { Bar, Candle } from '../../domain/candle.ts';
import { closeTimeOf, floorToGrid, GRIDS, type Grid, type Interval } from '../../domain/grid.ts';
import type { TimeRange } from '../../domain/time.ts';
import type { VendorClock, VendorClocks } from '../../domain/vendor-clock.ts';
import type { CandleSeries } from '../../sources/shared/capabilities/candles.ts';
import { sameValues } from '../bar-order.ts';
import { latestTimeMs } from '../vendor-time.ts';

/** One source's series at one interval, read on behalf of one market. */
export interface IntervalSeries {
  /** The same for every market that uses the series, and in every process. It changes when the cache is dropped. */
  readonly key: string;
  /** Likewise, but the same for every interval. */
  readonly seriesKey: string;
  readonly market: string;
  readonly series: CandleSeries;
  readonly interval: Interval;
  readonly grid: Grid;
  readonly clock: VendorClock;
}

export type IntervalSeriesOf = (market: string, series: CandleSeries, interval: Interval) => IntervalSeries;

export function intervalSeriesFactory(
  clocks: VendorClocks,
  generationOf: (series: CandleSeries) => string,
): IntervalSeriesOf {
  return (market, series, interval) => {
    const { source } = series;
    const generation = generationOf(series);
    const id = generation ? `${series.id}:#${generation}` : series.id;
    const key = `${source}:${interval}:${id}`;
    return {
      key,
      seriesKey: `${source}:${id}`,
      market,
      series,
      interval,
      grid: GRIDS[interval],
      clock: clocks.of(source),
    };
  };
}

/** The periods that can hold a candle: from the series' start through the one that the vendor is forming. */
export function lifespan({ series, grid, clock }: IntervalSeries): TimeRange {
  return { fromMs: floorToGrid(grid, series.startsAtMs), toMs: closeTimeOf(grid, latestTimeMs(clock)) };
}

/** Periods before this one were past correction at that time of the vendor's. */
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
