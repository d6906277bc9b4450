import { DAY_MS } from '../domain/time.ts';
import { UNKNOWN } from './format.ts';

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

const twoDigits = (count: number): string => String(count).padStart(2, '0');

/** A date whose UTC fields read as the browser's clock did at that time. */
export function wallClock(timeMs: number): Date {
  return new Date(timeMs - new Date(timeMs).getTimezoneOffset() * 60_000);
}

export function formatMonth(date: Date): string {
  return MONTHS[date.getUTCMonth()] ?? UNKNOWN;
}

export function formatDate(date: Date): string {
  return `${date.getUTCDate()} ${formatMonth(date)} ${date.getUTCFullYear()}`;
}

export function formatClock(date: Date, withSeconds: boolean): string {
  return date.toISOString().slice(11, withSeconds ? 19 : 16);
}

/** An indexer can be days behind, and a bare time of day would hide that. */
export function formatMoment(timestamp: string | null): string {
  if (timestamp === null) return UNKNOWN;
  const [then, now] = [wallClock(Date.parse(timestamp)), wallClock(Date.now())];
  if (formatDate(then) === formatDate(now)) return formatClock(then, true);
  if (then.getUTCFullYear() !== now.getUTCFullYear()) return formatDate(then);
  return `${then.getUTCDate()} ${formatMonth(then)} ${formatClock(then, false)}`;
}

export function formatZone(): string {
  const minutes = -new Date().getTimezoneOffset();
  const [hours, rest] = [Math.floor(Math.abs(minutes) / 60), Math.abs(minutes) % 60];
  return minutes === 0 ? 'UTC' : `UTC${minutes < 0 ? '-' : '+'}${hours}${rest ? `:${twoDigits(rest)}` : ''}`;
}

export function formatAge(ageMs: number): string {
  const seconds = Math.max(0, Math.round(ageMs / 1000));
  if (seconds < 3) return 'just now';
  if (seconds < 120) return `${seconds} s ago`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min ago` : `${Math.round(seconds / 3600)} h ago`;
}

export function formatCountdown(leftMs: number): string {
  const left = new Date(Math.ceil(leftMs / 1000) * 1000);
  const days = Math.floor(left.getTime() / DAY_MS);
  return days > 0 ? `${days}d ${left.getUTCHours()}h` : formatClock(left, true).replace(/^00:/, '');
}
