import {
  AreaSeries,
  CandlestickSeries,
  CrosshairMode,
  createChartEx,
  HistogramSeries,
  type LineData,
  LineSeries,
  PriceScaleMode,
  type Time,
} from 'lightweight-charts';
import { bindChart, type CandleFeed, type Interval } from '../client/index.ts';
import { steer } from './chart-keys.ts';
import type { ChartStyle } from './chart-tools.ts';
import { byId } from './dom.ts';
import { dropSharedZeros, formatFixed } from './format.ts';
import { averageAt } from './moving-average.ts';
import { color } from './theme.ts';
import { chartTime, LocalTimeAxis } from './time-axis.ts';

export interface PriceChart {
  /** Draws the feed until the signal aborts. */
  show(feed: CandleFeed, interval: Interval, decimals: number, signal: AbortSignal): void;
  /** Gets the index of the candle under the pointer, or undefined when the pointer leaves or the style changes. */
  onPoint(listener: (index: number | undefined) => void, signal: AbortSignal): void;
  readonly averageLength: number;
  setStyle(style: ChartStyle): void;
  applyTheme(): void;
}

/** Smaller prices are drawn scaled up, and labelled as they are. */
const MAX_DRAWN_DECIMALS = 6;

export function createPriceChart(): PriceChart {
  const container = byId('chart');
  const axis = new LocalTimeAxis();
  const chart = createChartEx<Time, LocalTimeAxis>(container, axis, {
    autoSize: true,
    crosshair: { mode: CrosshairMode.Normal },
    localization: { locale: 'en-US', timeFormatter: (time: Time) => axis.describe(time) },
    timeScale: { rightOffset: 4, barSpacing: 8 },
    // On a phone, a vertical swipe scrolls the page.
    handleScroll: { vertTouchDrag: false },
  });
  const unlabelled = { lastValueVisible: false, priceLineVisible: false };
  const volume = chart.addSeries(HistogramSeries, { ...unlabelled, priceScaleId: 'volume' });
  const series = chart.addSeries(CandlestickSeries, { borderVisible: false });
  const line = chart.addSeries(AreaSeries, { lineWidth: 2 });
  const average = chart.addSeries(LineSeries, { ...unlabelled, lineWidth: 1, crosshairMarkerVisible: false });
  series.priceScale().applyOptions({ scaleMargins: { top: 0.14, bottom: 0.2 } });
  volume.priceScale().applyOptions({ scaleMargins: { top: 0.85, bottom: 0 } });
  container.tabIndex = 0;
  container.addEventListener('keydown', (event) => steer(chart, event));
  const styleChanges = new EventTarget();
  let averageLength = 0;

  function bindLines(feed: CandleFeed, priceFactor: number, signal: AbortSignal): void {
    /** The closes are an average of one. */
    const pointAt = (index: number, length: number): LineData[] => {
      const [candle, price] = [feed.candles[index], averageAt(feed.candles, index, length)];
      if (!candle || price === undefined) return [];
      return [{ time: chartTime(Date.parse(candle.openTime)), value: price * priceFactor }];
    };
    const onReset = (): void => {
      line.setData(feed.candles.flatMap((_, i) => pointAt(i, 1)));
      average.setData(feed.candles.flatMap((_, i) => pointAt(i, averageLength)));
    };
    const onLatest = (): void => {
      for (const point of pointAt(feed.candles.length - 1, 1)) line.update(point);
      for (const point of pointAt(feed.candles.length - 1, averageLength)) average.update(point);
    };
    onReset();
    styleChanges.addEventListener('change', onReset, { signal });
    signal.addEventListener('abort', feed.listen({ onReset, onLatest }));
  }

  return {
    show(feed, interval, decimals, signal) {
      const drawnDecimals = Math.min(decimals, MAX_DRAWN_DECIMALS);
      const priceFactor = Number(`1e${decimals - drawnDecimals}`);
      const minMove = Number(`1e-${drawnDecimals}`);
      // The margin that is kept for the volume can reach below zero, where there are no prices.
      const formatter = (price: number): string =>
        price < -minMove / 2 ? '' : formatFixed(Math.abs(price) / priceFactor, decimals);
      const tickmarksFormatter = (prices: readonly number[]): string[] => dropSharedZeros(prices.map(formatter));
      for (const each of [series, line, average]) {
        each.applyOptions({ priceFormat: { type: 'custom', formatter, tickmarksFormatter, minMove } });
      }
      series.priceScale().applyOptions({ autoScale: true });
      axis.interval = interval;
      // This also drops the labels that the library has kept from another interval.
      chart.timeScale().applyOptions({ secondsVisible: interval === 'SECOND_1' });
      const volumeColors = { up: '#26a69a55', down: '#ef535055' };
      const unbind = bindChart(feed, { chart, series, volume, priceFactor, volumeColors });
      bindLines(feed, priceFactor, signal);
      chart.timeScale().resetTimeScale();
      signal.addEventListener('abort', () => {
        unbind();
        for (const each of [average, line, series, volume]) each.setData([]);
      });
    },

    onPoint(listener, signal) {
      const handler = ({ logical }: { logical?: number }): void => listener(logical);
      chart.subscribeCrosshairMove(handler);
      styleChanges.addEventListener('change', () => listener(undefined), { signal });
      signal.addEventListener('abort', () => chart.unsubscribeCrosshairMove(handler));
    },

    get averageLength() {
      return averageLength;
    },

    setStyle(style) {
      averageLength = style.averageLength;
      series.applyOptions({ visible: !style.isLine });
      line.applyOptions({ visible: style.isLine });
      const mode = style.isLogarithmic ? PriceScaleMode.Logarithmic : PriceScaleMode.Normal;
      series.priceScale().applyOptions({ mode });
      styleChanges.dispatchEvent(new Event('change'));
    },

    applyTheme() {
      const [up, down, accent] = [color('up'), color('down'), color('accent')];
      const [grid, borderColor] = [{ color: color('grid') }, color('line')];
      series.applyOptions({ upColor: up, wickUpColor: up, downColor: down, wickDownColor: down });
      line.applyOptions({ lineColor: accent, topColor: `${accent}40`, bottomColor: `${accent}00` });
      average.applyOptions({ color: color('average') });
      chart.applyOptions({
        layout: {
          background: { color: color('page') },
          textColor: color('muted'),
          fontFamily: getComputedStyle(container).fontFamily,
        },
        grid: { vertLines: grid, horzLines: grid },
        rightPriceScale: { borderColor, entireTextOnly: true },
        timeScale: { borderColor },
      });
    },
  };
}
