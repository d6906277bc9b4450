export const SECOND_MS = 1000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** The last instant with a four-digit year. */
export const MAX_TIME_MS = Date.UTC(10_000, 0, 1) - 1;

/** From `fromMs` up to, but not including, `toMs`. */
export interface TimeRange {
  readonly fromMs: number;
  readonly toMs: number;
}

/** As seconds this is the year 5138 and as milliseconds 1973, so no market's time is ambiguous. */
const FIRST_MILLISECOND_VALUE = 1e11;

const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(?:Z|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/i;

/** Reads ISO 8601 (UTC unless it has an offset), Unix seconds or Unix milliseconds. Null outside 1970 to 9999. */
export function parseTime(input: string | number): number | null {
  if (typeof input === 'string' && !/^\d{9,15}(?:\.\d{1,9})?$|^0$/.test(input)) return parseIsoTime(input);
  const value = Number(input);
  return withinYears(Math.round(value < FIRST_MILLISECOND_VALUE ? value * SECOND_MS : value));
}

export function parseIsoTime(text: string): number | null {
  const match = ISO_TIME.exec(text);
  if (!match) return null;
  const [, date, time = '00:00', seconds = '00', fraction = '', sign, offsetHours = '0', offsetMinutes = '0'] = match;
  const asUtc = `${date}T${time}:${seconds}.${fraction.padEnd(3, '0').slice(0, 3)}Z`;
  const ms = Date.parse(asUtc);
  // Date.parse rolls 30 February over into March.
  if (Number.isNaN(ms) || formatTime(ms) !== asUtc) return null;
  const offsetMs = Number(offsetHours) * HOUR_MS + Number(offsetMinutes) * MINUTE_MS;
  return withinYears(sign === '-' ? ms + offsetMs : ms - offsetMs);
}

const TWO_DIGITS = Array.from({ length: 100 }, (_, n) => String(n).padStart(2, '0'));

/** `toISOString`, which takes four times as long, and a page of candles needs thousands. */
export function formatTime(ms: number): string {
  const date = new Date(ms);
  if (!(ms >= 0 && ms <= MAX_TIME_MS && ms % SECOND_MS === 0)) return date.toISOString();
  const day = `${date.getUTCFullYear()}-${TWO_DIGITS[date.getUTCMonth() + 1]}-${TWO_DIGITS[date.getUTCDate()]}`;
  return `${day}T${TWO_DIGITS[date.getUTCHours()]}:${TWO_DIGITS[date.getUTCMinutes()]}:${TWO_DIGITS[date.getUTCSeconds()]}.000Z`;
}

/** A wait as `Retry-After` gives it: rounded up, and never zero. */
export function wholeSeconds(waitMs: number): number {
  return Math.max(1, Math.ceil(waitMs / SECOND_MS));
}

function withinYears(ms: number): number | null {
  return ms >= 0 && ms <= MAX_TIME_MS ? ms : null;
}
