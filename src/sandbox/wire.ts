import { isSafeNumber, LosslessNumber, stringify } from 'lossless-json';

/** A decimal as a bare JSON number with all its digits, for vendors that send prices that way. */
export function jsonNumber(digits: string | bigint): number | LosslessNumber {
  const text = String(digits);
  return isSafeNumber(text) && String(Number(text)) === text ? Number(text) : new LosslessNumber(text);
}

export function toJson(value: unknown): string {
  return stringify(value) ?? '';
}

export function fromJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
