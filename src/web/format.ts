import { priceDecimals } from '../client/index.ts';

export const UNKNOWN = '–';

type Value = string | null | undefined;

const LOCALE = 'en-US';
const COMPACT = new Intl.NumberFormat(LOCALE, { notation: 'compact', maximumSignificantDigits: 4 });
const PLAIN = new Intl.NumberFormat(LOCALE, { maximumSignificantDigits: 5 });
const PERCENT = new Intl.NumberFormat(LOCALE, { style: 'percent', maximumSignificantDigits: 3 });
const SUBSCRIPTS = '₀₁₂₃₄₅₆₇₈₉';

/** Five or more zeros after the point are counted, as traders write them: 0.0000000123 is 0.0₇123. */
export function formatPrice(price: number, decimals: number): string {
  const [whole = '', fraction = ''] = price.toFixed(Math.min(decimals, 100)).split('.');
  const zeros = /^0{5,}(?=[1-9])/.exec(fraction)?.[0].length;
  if (zeros && Math.abs(price) < 1) {
    return `${whole}.0${String(zeros).replace(/\d/g, (digit) => SUBSCRIPTS.charAt(Number(digit)))}${fraction.slice(zeros)}`;
  }
  const grouped = whole.replace(/\B(?=(?:\d{3})+$)/g, ',');
  return fraction === '' || (price === 0 && decimals > 8) ? grouped : `${grouped}.${fraction}`;
}

/** For a price that stands alone, without a market's step. */
export function formatRate(value: Value): string {
  if (value === null || value === undefined) return UNKNOWN;
  return Number(value) >= 1e12
    ? Number(value).toExponential(3)
    : formatPrice(Number(value), priceDecimals(null, value));
}

export function formatAmount(value: Value, prefix = ''): string {
  if (value === null || value === undefined) return UNKNOWN;
  const amount = Number(value);
  if (amount >= 1e15) return prefix + amount.toExponential(2);
  return (
    prefix +
    (amount > 0 && amount < 1e-5
      ? formatPrice(amount, priceDecimals(null, value) - 2)
      : (amount < 1e5 ? PLAIN : COMPACT).format(amount))
  );
}

export function formatPercent(fraction: Value): string {
  return fraction === null || fraction === undefined ? UNKNOWN : PERCENT.format(Number(fraction));
}

export function formatAge(ageMs: number): string {
  const seconds = Math.max(0, Math.round(ageMs / 1000));
  if (seconds < 3) return 'just now';
  if (seconds < 120) return `${seconds} s ago`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min ago` : `${Math.round(seconds / 3600)} h ago`;
}

export function symbolOf(token: { readonly symbol: string | null } | null | undefined): string {
  return token?.symbol ?? '?';
}

/** Addresses inside a market symbol, cut to their ends. */
export function shorten(text: string): string {
  return text.replace(/\w{30,}/g, (long) => `${long.slice(0, 6)}…${long.slice(-4)}`);
}
