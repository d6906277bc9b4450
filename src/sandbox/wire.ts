import { isSafeNumber, LosslessNumber, stringify } from 'lossless-json';

/** A decimal as a bare JSON number with all its digits, for vendors that send prices that way. */
export function jsonNumber(digits: string | bigint): number | LosslessNumber {
  const text = String(digits);
  return isSafeNumber(text) && String(Number(text)) === text ? Number(text) : new LosslessNumber(text);
}

export function toJson(value: unknown): string {
  // The native encoder is many times faster, and its output shows whether it met a number that it cannot write.
  const text = JSON.stringify(value) ?? '';
  return text.includes('"isLosslessNumber"') ? (stringify(value) ?? '') : text;
}

export function fromJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
