import { z } from 'zod';
import type { SourceBar } from '../../domain/candle.ts';
import { storedDecimal } from '../../domain/decimal.ts';
import { MAX_TIME_MS } from '../../domain/time.ts';
import { storedRangeWarning } from '../range-warnings.ts';
import type { Reading } from './series-reader.ts';

/** Part of the feed's key too, so that replicas of different formats each hold their own feed during an upgrade. */
export const FEED_FORMAT = 2;

/** What the holder of a feed tells the other replicas: what the vendor said, for each to weigh in its own reconciler. */
export type FeedMessage = { readonly push: SourceBar } | { readonly reading: Reading } | { readonly unreachable: true };

const time = z.number().min(0).max(MAX_TIME_MS);
const amount = storedDecimal;

const bar = z.object({
  openTimeMs: time,
  open: amount,
  high: amount,
  low: amount,
  close: amount,
  volume: amount.nullable(),
  quoteVolume: amount.nullable(),
  trades: z.number().nullable(),
  takerBuyVolume: amount.optional(),
  takerBuyQuoteVolume: amount.optional(),
  fundingRate: amount.optional(),
  openInterest: amount.optional(),
  closed: z.boolean().optional(),
});

const reading = z.object({
  fromMs: time,
  toMs: time,
  asOfMs: time,
  knownFromMs: time,
  knownToMs: time,
  settledToMs: time,
  bars: z.array(bar),
  warnings: z.array(storedRangeWarning),
});
const format = z.literal(FEED_FORMAT);
const message = z.union([
  z.object({ format, push: bar }),
  z.object({ format, reading }),
  z.object({ format, unreachable: z.literal(true) }),
]);

export function encodeFeedMessage(content: FeedMessage): string {
  return JSON.stringify({ format: FEED_FORMAT, ...content });
}

/** Undefined for text that is not a message of this format. */
export function decodeFeedMessage(text: string): FeedMessage | undefined {
  try {
    return message.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
