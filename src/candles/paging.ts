import { badInput, type GatewayError } from '../domain/errors.ts';
import type { Interval } from '../domain/grid.ts';
import { formatTime } from '../domain/time.ts';
import type { CandleQuery, Market } from './types.ts';

export const DEFAULT_CANDLES = 500;
export const MAX_CANDLES = 5000;

/** Refuses what no market could answer, so that it costs no upstream call. */
export function checkPaging({ first, last, fromMs, toMs }: Omit<CandleQuery, 'market' | 'interval'>): void {
  checkSize('first', first);
  checkSize('last', last);
  if (fromMs !== undefined && toMs !== undefined && fromMs > toMs) {
    throw badInput(`\`from\` (${formatTime(fromMs)}) is later than \`to\` (${formatTime(toMs)}). Swap them.`);
  }
}

export function noSuchInterval(market: Market, interval: Interval): GatewayError {
  return badInput(`${market.symbol} has no ${interval} candles. It has ${market.intervals.join(', ')}.`);
}

function checkSize(name: string, size: number | undefined): void {
  if (size === undefined || (size >= 0 && size <= MAX_CANDLES)) return;
  throw badInput(`\`${name}\` must be from 0 to ${MAX_CANDLES}, not ${size}. Use the cursors to get more.`);
}
