import type { Candle } from '../client/index.ts';
import { byId, element, fill, term } from './dom.ts';
import { formatAmount, formatChange, formatPrice, UNKNOWN } from './format.ts';
import { formatCountdown } from './format-time.ts';
import { averageAt } from './moving-average.ts';

interface Units {
  readonly priceStep: string | null;
  readonly quote: string | null;
}

/** Rounded for the eye; each price's `value` attribute holds all its digits. */
export function showLegend(candles: readonly Candle[], index: number, averageLength: number, units: Units): void {
  const legend = byId('legend');
  const candle = candles[index];
  if (!candle) {
    fill(legend);
    return;
  }
  const { openTime, open, high, low, close, volume, quoteVolume } = candle;
  const tone = Number(close) < Number(open) ? 'down' : 'up';
  const price = (name: string, value: string): HTMLElement =>
    term(name, element('data', { value }, formatPrice(value, units.priceStep)), tone);

  legend.dataset.time = openTime;
  fill(
    legend,
    price('O', open),
    price('H', high),
    price('L', low),
    price('C', close),
    term('Δ', formatChange(Number(close) / Number(open) - 1), tone),
    volume !== null && term('Vol', formatAmount(volume), tone),
    volume === null && quoteVolume !== null && term('Vol', `${formatAmount(quoteVolume)} ${units.quote ?? ''}`, tone),
    averageLength > 0 && term(`MA ${averageLength}`, formatPrice(averageAt(candles, index, averageLength)), 'average'),
  );
}

/** A dash while no candle is open, as in a market with no trade in this period. */
export function showCountdown(latest: Candle | undefined): void {
  const nowMs = Date.now();
  const isOpen =
    latest && !latest.closed && Date.parse(latest.openTime) <= nowMs && nowMs < Date.parse(latest.closeTime);
  byId('countdown').textContent = isOpen ? formatCountdown(Date.parse(latest.closeTime) - nowMs) : UNKNOWN;
}
