import type { Bar } from '../../../src/domain/candle.ts';
import { decimal } from '../../../src/domain/decimal.ts';
import type { Warning } from '../../../src/domain/provenance.ts';

/** Whole numbers, so that the truth needs none of the gateway's arithmetic. */
export interface Trade {
  atMs: number;
  price: number;
  size: number;
  /** When the vendor learns of it, if later than it happened. */
  reportedAtMs?: number;
  /** When the vendor strikes it out. */
  bustedAtMs?: number;
}

/** The bars of any fixed length, straight from the trades that the vendor knows of at a moment. */
export function barsOf(trades: readonly Trade[], lengthMs: number, asOfMs: number, fromMs = 0, toMs = Infinity): Bar[] {
  const periods = new Map<number, Trade[]>();
  for (const trade of trades) {
    const openTimeMs = trade.atMs - (trade.atMs % lengthMs);
    if (openTimeMs < fromMs || openTimeMs >= toMs) continue;
    if ((trade.reportedAtMs ?? trade.atMs) > asOfMs || (trade.bustedAtMs ?? Infinity) <= asOfMs) continue;
    periods.set(openTimeMs, [...(periods.get(openTimeMs) ?? []), trade]);
  }
  return [...periods].map(([openTimeMs, own]) => {
    const prices = own.map(({ price }) => price);
    return {
      openTimeMs,
      open: decimal(prices[0] ?? 0),
      high: decimal(Math.max(...prices)),
      low: decimal(Math.min(...prices)),
      close: decimal(prices.at(-1) ?? 0),
      volume: decimal(own.reduce((sum, { size }) => sum + size, 0)),
      quoteVolume: null,
      trades: own.length,
    };
  });
}

/** A bar as one line, to compare and to read in a failure. */
export function lineOf({ openTimeMs, open, high, low, close, volume, trades }: Bar) {
  return `${new Date(openTimeMs).toISOString().slice(11, 19)} ${open} ${high} ${low} ${close} v${volume} n${trades}`;
}

/** Whether a warning speaks of this period: alone, or as one of several from the first that it names. */
export function isNamed(warnings: readonly Warning[], openTimeMs: number) {
  return warnings.some(({ message }) => {
    const [, several, time = ''] = /(the first )?at (\d{4}-[\d:.TZ-]+Z)/.exec(message) ?? [];
    return several ? Date.parse(time) <= openTimeMs : Date.parse(time) === openTimeMs;
  });
}
