import { z } from 'zod';
import type { SourceBar } from '../../../domain/candle.ts';
import type { BarRow, BarSchemas } from '../bar-rows.ts';
import * as wire from '../wire.ts';

/** Neither vendor has an on-chain candle from before this. */
export const FIRST_CANDLE_MS = Date.UTC(2021, 0, 1);

const quantity = wire.unsignedDecimal.nullable();

export const BAR_FIELDS = z.object({
  open_time: wire.unixSecondsAsMs,
  open: quantity,
  high: quantity,
  low: quantity,
  close: quantity,
  volume: quantity,
});

/** Null for a row without prices. An open outside low and high is kept: it is the previous period's close. */
export function toBar({ open_time, open, high, low, close, volume }: z.infer<typeof BAR_FIELDS>): SourceBar | null {
  if (open === null || high === null || low === null || close === null) return null;
  // The vendors' volume is in US dollars, like their prices.
  return { openTimeMs: open_time, open, high, low, close, volume: null, quoteVolume: volume, trades: null };
}

const lenient = wire.decimal.nullable();

/** For `decodeBars`, which judges signs and missing prices. */
export const BAR_SCHEMAS = {
  row: z
    .object({
      open_time: wire.unixSecondsAsMs,
      open: lenient,
      high: lenient,
      low: lenient,
      close: lenient,
      volume: lenient,
    })
    .transform(
      ({ open_time, volume, ...prices }): BarRow => ({
        openTimeMs: open_time,
        ...prices,
        volume: null,
        quoteVolume: volume,
        trades: null,
      }),
    ),
  openTimeMs: z.object({ open_time: wire.unixSecondsAsMs }).transform(({ open_time }) => open_time),
} satisfies BarSchemas;
