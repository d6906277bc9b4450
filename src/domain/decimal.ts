import { Decimal as DecimalJs } from 'decimal.js';
import { z } from 'zod';

declare const canonical: unique symbol;

/** An exact number in plain notation: no exponent, no needless zeros, no `-0`. Equal numbers are equal strings. */
export type Decimal = string & { readonly [canonical]: true };

const CANONICAL = /^(?!-0$)-?(?:0|[1-9]\d*)(?:\.\d*[1-9])?$/;
const PLAIN = /^-?(?:0|[1-9]\d*)\.\d+$/;
/** The exponent is capped so that `1e999999999` cannot be made to write out its zeros. */
const NUMERIC = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?$/i;
const MAX_INPUT_LENGTH = 400;

/** Quotients seldom end, so they are rounded to this many significant digits. */
export const QUOTIENT_DIGITS = 30;

const Exact = DecimalJs.clone({ precision: 1e9 });
const Rounded = DecimalJs.clone({ precision: QUOTIENT_DIGITS, rounding: DecimalJs.ROUND_HALF_EVEN });

export function isDecimal(text: string): text is Decimal {
  return CANONICAL.test(text);
}

/** Reads back a decimal that the gateway wrote. A vendor's need `parseDecimal`. */
export const storedDecimal = z.custom<Decimal>((value) => typeof value === 'string' && isDecimal(value));

/** Null for anything that is not a finite number. */
export function parseDecimal(input: string | number): Decimal | null {
  const text = String(input);
  if (text.length > MAX_INPUT_LENGTH) return null;
  const trimmed = PLAIN.test(text) ? withoutTrailingZeros(text) : text;
  if (isDecimal(trimmed)) return trimmed;
  return NUMERIC.test(text) ? fromLibrary(new Exact(text)) : null;
}

/** For values that the program itself vouches for. */
export function decimal(input: string | number | bigint): Decimal {
  const value = parseDecimal(String(input));
  if (value === null) throw new RangeError(`Not a decimal: ${input}`);
  return value;
}

export const ZERO = decimal(0);
export const ONE = decimal(1);

export function add(a: Decimal, b: Decimal): Decimal {
  return fromLibrary(new Exact(a).plus(b));
}

export function subtract(a: Decimal, b: Decimal): Decimal {
  return fromLibrary(new Exact(a).minus(b));
}

export function multiply(a: Decimal, b: Decimal): Decimal {
  return fromLibrary(new Exact(a).times(b));
}

/** Null when the divisor is zero. */
export function divide(a: Decimal, b: Decimal): Decimal | null {
  return b === ZERO ? null : fromLibrary(new Rounded(a).dividedBy(b));
}

/** `value × 10^places`: -2 turns a percentage into a fraction, `-decimals` turns raw units into whole tokens. */
export function shiftPoint(value: Decimal | bigint, places: number): Decimal {
  return fromLibrary(new Exact(`${value}e${places}`));
}

export function compare(a: Decimal, b: Decimal): number {
  if (a === b) return 0;
  // Rounding to a float keeps order, so only numbers that round alike need their digits compared.
  const roughly = Math.sign(Number(a) - Number(b));
  return roughly || new Exact(a).comparedTo(b);
}

export function max(a: Decimal, b: Decimal): Decimal {
  return compare(a, b) >= 0 ? a : b;
}

export function min(a: Decimal, b: Decimal): Decimal {
  return compare(a, b) <= 0 ? a : b;
}

function withoutTrailingZeros(plain: string): string {
  let end = plain.length;
  while (plain[end - 1] === '0') end--;
  return plain.slice(0, plain[end - 1] === '.' ? end - 1 : end);
}

function fromLibrary(value: DecimalJs): Decimal {
  const text = value.isZero() ? '0' : value.toFixed();
  if (isDecimal(text)) return text;
  throw new RangeError(`Not a finite number: ${text}`);
}
