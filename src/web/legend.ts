import type { Candle } from '../client/index.ts';
import { byId, element, fill } from './dom.ts';
import { formatAmount, formatPrice } from './format.ts';

function direction({ open, close }: Candle): string {
  return Number(close) < Number(open) ? 'down' : 'up';
}

/** Rounded for the eye; each value's `value` attribute holds all its digits. */
export function showLegend(candle: Candle | undefined, decimals: number, quote: string | null): void {
  const legend = byId('legend');
  if (!candle) {
    fill(legend);
    return;
  }
  const entry = (name: string, value: string, text: string): HTMLElement =>
    element(
      'div',
      {},
      element('dt', {}, name),
      element('dd', { className: direction(candle) }, element('data', { value }, text)),
    );
  const price = (name: string, value: string): HTMLElement => entry(name, value, formatPrice(Number(value), decimals));
  const { openTime, open, high, low, close, volume, quoteVolume } = candle;
  const change = (Number(close) / Number(open) - 1) * 100;

  legend.dataset.time = openTime;
  fill(
    legend,
    price('O', open),
    price('H', high),
    price('L', low),
    price('C', close),
    Number.isFinite(change) && entry('Δ', String(change), `${change < 0 ? '' : '+'}${change.toFixed(2)}%`),
    volume !== null && entry('Vol', volume, formatAmount(volume)),
    volume === null && quoteVolume !== null && entry('Vol', quoteVolume, `${formatAmount(quoteVolume)} ${quote ?? ''}`),
  );
}

export function showLastPrice(candle: Candle | undefined, decimals: number): void {
  const price = byId('price');
  price.textContent = candle ? formatPrice(Number(candle.close), decimals) : '';
  price.className = candle ? direction(candle) : '';
}
