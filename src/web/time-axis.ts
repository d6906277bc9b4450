import {
  defaultHorzScaleBehavior,
  type Mutable,
  type TickMark,
  type TimeScalePoint,
  type UTCTimestamp,
} from 'lightweight-charts';
import type { Interval } from '../client/index.ts';
import { GRIDS } from '../domain/grid.ts';
import { DAY_MS } from '../domain/time.ts';
import { formatClock, formatDate, formatMonth, wallClock } from './format-time.ts';

// The library's own weights for the marks that begin a day, a month and a year.
const DAY_WEIGHT = 50;
const MONTH_WEIGHT = 60;
const YEAR_WEIGHT = 70;

/**
 * The library knows only UTC. Shifting the candles' times would repeat an hour when summer time ends, so they keep
 * their times, and only the choice of marks and their labels follow the browser's clock.
 */
export class LocalTimeAxis extends defaultHorzScaleBehavior() {
  interval: Interval = 'MINUTE_1';

  private get hasDates(): boolean {
    return GRIDS[this.interval].lengthMs >= DAY_MS;
  }

  /** A day's candle is a date in UTC, which west of Greenwich would otherwise show as the day before. */
  private dateOf(seconds: unknown): Date {
    const timeMs = Number(seconds) * 1000;
    return this.hasDates ? new Date(timeMs) : wallClock(timeMs);
  }

  /** The label under the pointer. */
  describe(seconds: unknown): string {
    const date = this.dateOf(seconds);
    return this.hasDates ? formatDate(date) : `${formatDate(date)} ${formatClock(date, this.interval === 'SECOND_1')}`;
  }

  override fillWeightsForPoints(points: readonly Mutable<TimeScalePoint>[], startIndex: number): void {
    const shifted = points.map((point) => {
      const timeMs = this.dateOf(point.originalTime).getTime();
      return { ...point, time: this.convertHorzItemToInternal(chartTime(timeMs)) };
    });
    super.fillWeightsForPoints(shifted, startIndex);
    for (const [i, point] of points.entries()) point.timeWeight = shifted[i]?.timeWeight ?? point.timeWeight;
  }

  override formatTickmark({ originalTime, weight }: TickMark): string {
    const date = this.dateOf(originalTime);
    if (weight >= YEAR_WEIGHT) return String(date.getUTCFullYear());
    if (weight >= MONTH_WEIGHT) return formatMonth(date);
    if (weight >= DAY_WEIGHT || this.hasDates) return `${date.getUTCDate()} ${formatMonth(date)}`;
    return formatClock(date, this.interval === 'SECOND_1');
  }
}

/** The library's type for Unix seconds is a branded number, which only a cast can make. */
export function chartTime(timeMs: number): UTCTimestamp {
  return (timeMs / 1000) as UTCTimestamp;
}
