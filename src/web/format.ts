import { priceDecimals } from '../client/precision.ts';

export const UNKNOWN = '–';

type Value = string | number | null | undefined;

const LOCALE = 'en-US';
const COMPACT = new Intl.NumberFormat(LOCALE, { notation: 'compact', maximumSignificantDigits: 4 });
const PLAIN = new Intl.NumberFormat(LOCALE, { maximumSignificantDigits: 5 });
const PERCENT = new Intl.NumberFormat(LOCALE, { style: 'percent', maximumSignificantDigits: 3 });
const CHANGE = new Intl.NumberFormat(LOCALE, { style: 'percent', minimumFractionDigits: 2, signDisplay: 'exceptZero' });
const SUBSCRIPTS = '₀₁₂₃₄₅₆₇₈₉';
/** English has no short name for more than trillions. */
const NAMELESS = 1e15;

function known(value: Value, format: (value: number) => string): string {
  return value === null || value === undefined || !Number.isFinite(Number(value)) ? UNKNOWN : format(Number(value));
}

/** Five or more zeros after the point are counted, as traders write them: 0.0000000123 is 0.0₇123. */
export function formatFixed(price: number, decimals: number): string {
  // From here on `toFixed` writes an exponent.
  if (Math.abs(price) >= 1e21) return price.toLocaleString(LOCALE);
  const [whole = '', fraction = ''] = price.toFixed(Math.min(decimals, 100)).split('.');
  const zeros = /^0{5,}(?=[1-9])/.exec(fraction)?.[0].length;
  if (zeros && Math.abs(price) < 1) {
    const count = String(zeros).replace(/\d/g, (digit) => SUBSCRIPTS.charAt(Number(digit)));
    return `${whole}.0${count}${fraction.slice(zeros)}`;
  }
  const grouped = whole.replace(/\B(?=(?:\d{3})+$)/g, ',');
  return fraction === '' || (price === 0 && decimals > 8) ? grouped : `${grouped}.${fraction}`;
}

/** To the market's step, or to six significant digits. An old price may be finer than today's step, and is not cut. */
export function formatPrice(value: Value, priceStep?: string | null): string {
  return known(value, (price) => {
    if (price >= 1e12) return formatAmount(price);
    const decimals = priceDecimals(priceStep, String(price));
    const isCut = Number(price.toFixed(Math.min(decimals, 100))) !== price;
    return formatFixed(price, isCut ? Math.max(decimals, priceDecimals(null, String(price))) : decimals);
  });
}

/** Shortens an axis' labels by the zeros that all of them end in, down to two decimals. */
export function dropSharedZeros(labels: readonly string[]): string[] {
  const canDrop = labels.every((label) => /^0?$|(?:\.\d{2,}|[₀-₉]\d+)0$/.test(label));
  const shorter = labels.map((label) => (label.length > 1 ? label.slice(0, -1) : label));
  return canDrop && String(shorter) !== String(labels) ? dropSharedZeros(shorter) : [...labels];
}

export function formatAmount(value: Value): string {
  return known(value, (amount) => {
    if (amount >= NAMELESS) return '>999T';
    if (amount > 0 && amount < 1e-5) return formatFixed(amount, priceDecimals(null, String(amount)) - 2);
    return (amount < 1e5 ? PLAIN : COMPACT).format(amount);
  });
}

export function formatUsd(value: Value): string {
  return known(value, (usd) => {
    if (usd >= NAMELESS) return '>$999T';
    if (usd > 0 && usd < 0.01) return '<$0.01';
    return `$${usd < 1e5 ? formatFixed(usd, 2) : COMPACT.format(usd)}`;
  });
}

export function formatPercent(fraction: Value): string {
  return known(fraction, PERCENT.format);
}

export function formatChange(fraction: Value): string {
  return known(fraction, (change) => (change >= 100 ? `+${formatAmount(change * 100)}%` : CHANGE.format(change)));
}

/** The class that colours a change. One that rounds to nothing has no direction. */
export function toneOf(fraction: Value): 'up' | 'down' | 'muted' {
  const sign = formatChange(fraction).charAt(0);
  return sign === '+' ? 'up' : sign === '-' ? 'down' : 'muted';
}

export function symbolOf(token: { readonly symbol: string | null } | null | undefined): string {
  return token?.symbol ?? '?';
}

/** Addresses inside a market symbol, cut to their ends. */
export function shorten(text: string): string {
  return text.replace(/\w{30,}/g, (long) => `${long.slice(0, 6)}…${long.slice(-4)}`);
}
