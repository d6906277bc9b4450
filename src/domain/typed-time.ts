import { badInput, quoted } from './errors.ts';
import { DAY_MS, parseIsoTime, parseTime, SECOND_MS } from './time.ts';

const FORMS = 'Write a time as "2026-01-31T12:00:00Z" or "2026-01-31", or as Unix seconds or milliseconds.';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');

/** As Unix seconds these lie in 1970 to 1973, before any market: they are years, dates or a spreadsheet's days. */
const DOUBTFUL_SECONDS = { from: 1900, to: 1e8 };
/** Digits that also spell a date are taken as a Unix time only if that lies between this and a year from now. */
const FIRST_LIKELY_MS = Date.UTC(2000, 0, 1);

const CLOCK = String.raw`(?:(?:T|,? +)(?<clock>\d.*))?`;
const WRITTEN_DATES = [
  String.raw`(?<year>\d{4})(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)`,
  String.raw`(?:[a-z]{3,9},? )?(?<day>\d\d?)[ -](?<month>[a-z]{3,9}),?[ -](?<year>\d{4})`,
  String.raw`(?:[a-z]{3,9},? )?(?<month>[a-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})`,
].map((date) => new RegExp(`^${date}${CLOCK}$`, 'i'));

const MAX_LENGTH = 100;

/**
 * Reads a time that a person or their program wrote. What has only one reading is taken, in UTC unless it has an
 * offset. Anything else is refused with `BAD_USER_INPUT` and a form that works.
 */
export function parseTypedTime(input: string | number, nowMs: number): number {
  const text = String(input).trim();
  const refuse = (why: string): Error => badInput(`${quoted(text)} ${why}`);
  if (text.length > MAX_LENGTH) throw refuse(`is too long for a time. ${FORMS}`);

  if (typeof input === 'number' || /^\d+(?:\.\d+)?$/.test(text)) {
    const timeMs = parseTime(typeof input === 'number' ? input : text);
    const isLikely = timeMs !== null && timeMs >= FIRST_LIKELY_MS && timeMs < nowMs + 366 * DAY_MS;
    const spelt = isLikely ? undefined : dateInDigits(text);
    if (spelt) throw refuse(`could be a date or a Unix time. For the date, write "${spelt}".`);
    if (timeMs === null || isDoubtful(timeMs)) throw refuse(`is not a likely Unix time. ${FORMS}`);
    return timeMs;
  }

  const iso = asIso(text);
  const timeMs = parseIsoTime(iso ?? text);
  if (timeMs !== null) return timeMs;
  if (iso && parseIsoTime(iso.slice(0, 10)) === null) throw refuse(`names no day from 1970 to 9999. ${FORMS}`);
  const readings = yearLastReadings(text).map((date) => `"${date}"`);
  if (readings.length > 0)
    throw refuse(`does not say which is the day and which the month. Write ${readings.join(' or ')}.`);
  throw refuse(`is not a time that can be read in only one way. ${FORMS}`);
}

/** Zero, one and whole days are how people write "from the beginning". */
function isDoubtful(timeMs: number): boolean {
  const seconds = timeMs / SECOND_MS;
  return seconds >= DOUBTFUL_SECONDS.from && seconds < DOUBTFUL_SECONDS.to && timeMs % DAY_MS !== 0;
}

/** The ISO form of digits such as 20240101 or 20240101120000, if they spell a date. */
function dateInDigits(digits: string): string | undefined {
  const candidates = digits.length === 10 ? [digits, `20${digits}`] : [digits];
  return candidates.flatMap((candidate) => {
    const match = /^((?:19|20)\d\d)(?:(\d\d)(?:(\d\d)(?:(\d\d)(\d\d)?(\d\d)?)?)?)?(?:\.\d+)?$/.exec(candidate);
    if (!match) return [];
    const [, year, month = '01', day = '01', hours, minutes = '00', seconds = '00'] = match;
    const iso = `${year}-${month}-${day}${hours ? `T${hours}:${minutes}:${seconds}Z` : ''}`;
    return parseIsoTime(iso) === null ? [] : [iso];
  })[0];
}

/** Rewrites a date that starts with its year or names its month, such as what `Date` prints. */
function asIso(text: string): string | undefined {
  const parts = WRITTEN_DATES.map((pattern) => pattern.exec(text)?.groups).find(Boolean);
  if (!parts) return undefined;
  const { year = '', month = '', day = '', clock } = parts;
  const monthNumber = /^\d/.test(month) ? month : MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
  const date = isoDate(year, String(monthNumber), day);
  if (!clock) return date;
  const time = clock
    .replace(/^\d:/, '0$&')
    .replace(/ ?(?:UTC|GMT)?([+-]\d\d(?::?\d\d)?)(?: \([^)]*\))?$/i, '$1')
    .replace(/ ?(?:UTC|GMT)$/i, 'Z');
  return `${date}T${time}`;
}

function yearLastReadings(text: string): string[] {
  const [, a = '', b = '', year = ''] = /^(\d\d?)[-/.](\d\d?)[-/.](\d{4})\b/.exec(text) ?? [];
  return [...new Set([isoDate(year, a, b), isoDate(year, b, a)])].filter((date) => parseIsoTime(date) !== null);
}

function isoDate(year: string, month: string, day: string): string {
  return `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
}
