import { CandlestickSeries, CrosshairMode, createChart, HistogramSeries, type IChartApi } from 'lightweight-charts';
import { bindChart, type CandleFeed, type Interval } from '../client/index.ts';
import { byId } from './dom.ts';
import { formatPrice } from './format.ts';
import { color } from './theme.ts';

export interface PriceChart {
  /** Draws the feed until the signal aborts. */
  show(feed: CandleFeed, interval: Interval, decimals: number, signal: AbortSignal): void;
  /** Gets the index of the candle under the pointer, or undefined when the pointer leaves. */
  onPoint(listener: (index: number | undefined) => void, signal: AbortSignal): void;
  restyle(): void;
}

/** Smaller prices are drawn scaled up, and labelled as they are. */
const MAX_DRAWN_DECIMALS = 6;

export function createPriceChart(): PriceChart {
  const container = byId('chart');
  const chart = createChart(container, {
    autoSize: true,
    crosshair: { mode: CrosshairMode.Normal },
    // The axis labels must match the rest of the page, which does not follow the browser's locale either.
    localization: { locale: 'en-US' },
    timeScale: { rightOffset: 4, barSpacing: 8 },
    // On a phone, a vertical swipe scrolls the page.
    handleScroll: { vertTouchDrag: false },
  });
  const series = chart.addSeries(CandlestickSeries, { borderVisible: false });
  const volume = chart.addSeries(HistogramSeries, {
    priceScaleId: 'volume',
    priceFormat: { type: 'volume' },
    lastValueVisible: false,
    priceLineVisible: false,
  });
  series.priceScale().applyOptions({ scaleMargins: { top: 0.1, bottom: 0.2 } });
  volume.priceScale().applyOptions({ scaleMargins: { top: 0.85, bottom: 0 } });
  container.tabIndex = 0;
  container.addEventListener('keydown', (event) => steer(chart, event));

  return {
    show(feed, interval, decimals, signal) {
      const drawnDecimals = Math.min(decimals, MAX_DRAWN_DECIMALS);
      const priceFactor = Number(`1e${decimals - drawnDecimals}`);
      const formatter = (price: number): string => formatPrice(price / priceFactor, decimals);
      series.applyOptions({ priceFormat: { type: 'custom', formatter, minMove: Number(`1e-${drawnDecimals}`) } });
      series.priceScale().applyOptions({ autoScale: true });
      const timeVisible = /^(?:SECOND|MINUTE|HOUR)/.test(interval);
      chart.timeScale().applyOptions({ timeVisible, secondsVisible: interval === 'SECOND_1' });
      const unbind = bindChart(feed, {
        chart,
        series,
        volume,
        priceFactor,
        volumeColors: { up: '#26a69a55', down: '#ef535055' },
      });
      chart.timeScale().resetTimeScale();
      signal.addEventListener('abort', () => {
        unbind();
        series.setData([]);
        volume.setData([]);
      });
    },

    onPoint(listener, signal) {
      const handler = ({ logical }: { logical?: number }): void => listener(logical);
      chart.subscribeCrosshairMove(handler);
      signal.addEventListener('abort', () => chart.unsubscribeCrosshairMove(handler));
    },

    restyle() {
      const [up, down, grid, borderColor] = [color('up'), color('down'), { color: color('grid') }, color('line')];
      series.applyOptions({ upColor: up, wickUpColor: up, downColor: down, wickDownColor: down });
      chart.applyOptions({
        layout: { background: { color: color('page') }, textColor: color('muted') },
        grid: { vertLines: grid, horzLines: grid },
        rightPriceScale: { borderColor },
        timeScale: { borderColor },
      });
    },
  };
}

/** The library has no keyboard control of its own. */
function steer(chart: IChartApi, event: KeyboardEvent): void {
  const scale = chart.timeScale();
  const range = scale.getVisibleLogicalRange();
  if (!range || event.ctrlKey || event.metaKey || event.altKey) return;
  const step = (range.to - range.from) / 5;
  const move = (from: number, to: number): void =>
    scale.setVisibleLogicalRange({ from: range.from + from, to: range.to + to });

  if (event.key === 'ArrowLeft') move(-step, -step);
  else if (event.key === 'ArrowRight') move(step, step);
  else if (event.key === '+' || event.key === '=') move(step, 0);
  else if (event.key === '-') move(-step, 0);
  else if (event.key === 'End') scale.scrollToRealTime();
  else return;
  event.preventDefault();
}
