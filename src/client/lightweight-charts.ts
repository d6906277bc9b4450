import type { CandleFeed } from './candle-feed.ts';
import type { Candle } from './history.ts';

// These describe the parts of lightweight-charts that the binding uses, so that the client does not depend on it.

export interface ChartSeries {
  setData(points: { time: unknown }[]): void;
  update(point: { time: unknown }): void;
}

type RangeListener = (range: { from: number } | null) => void;

export interface Chart {
  timeScale(): {
    subscribeVisibleLogicalRangeChange(listener: RangeListener): void;
    unsubscribeVisibleLogicalRangeChange(listener: RangeListener): void;
  };
}

export interface ChartBinding {
  /** A candlestick or bar series. */
  readonly series: ChartSeries;
  /** A histogram series. It shows `volume`, or `quoteVolume` where the source measures only that. */
  readonly volume?: ChartSeries;
  readonly volumeColors?: { readonly up: string; readonly down: string };
  /**
   * Prices are multiplied by this; divide by it in the series' formatter. The library draws no axis for steps below
   * about 1e-14, which the smallest tokens have.
   */
  readonly priceFactor?: number;
  /** With it, older history is loaded as the user scrolls back. */
  readonly chart?: Chart;
}

/** Loading starts when fewer bars than this are left off screen. */
const SCROLL_MARGIN_BARS = 50;

/** Keeps the series equal to the feed. Returns a function that lets go of both. */
export function bindChart(feed: CandleFeed, binding: ChartBinding): () => void {
  const { series, volume, chart, priceFactor = 1, volumeColors = { up: '#26a69a80', down: '#ef535080' } } = binding;

  function toVolume(candle: Candle): { time: number; value?: number; color?: string } {
    const { time, open, close } = toBar(candle, priceFactor);
    const amount = candle.volume ?? candle.quoteVolume;
    return amount === null
      ? { time }
      : { time, value: Number(amount), color: close < open ? volumeColors.down : volumeColors.up };
  }

  function onReset(candles: readonly Candle[]): void {
    series.setData(candles.map((candle) => toBar(candle, priceFactor)));
    volume?.setData(candles.map(toVolume));
  }

  function onLatest(candle: Candle): void {
    series.update(toBar(candle, priceFactor));
    volume?.update(toVolume(candle));
  }

  const onScroll: RangeListener = (range) => {
    if (range && range.from < SCROLL_MARGIN_BARS) void feed.loadOlder();
  };

  onReset(feed.candles);
  const stopListening = feed.listen({ onReset, onLatest });
  chart?.timeScale().subscribeVisibleLogicalRangeChange(onScroll);
  return () => {
    stopListening();
    chart?.timeScale().unsubscribeVisibleLogicalRangeChange(onScroll);
  };
}

function toBar(
  { openTime, open, high, low, close }: Candle,
  factor: number,
): Record<'time' | 'open' | 'high' | 'low' | 'close', number> {
  return {
    time: Date.parse(openTime) / 1000,
    open: Number(open) * factor,
    high: Number(high) * factor,
    low: Number(low) * factor,
    close: Number(close) * factor,
  };
}
