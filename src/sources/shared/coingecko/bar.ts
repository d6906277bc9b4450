import { z } from 'zod';
import type { BarRow, BarSchemas } from '../bar-rows.ts';
import * as wire from '../wire.ts';

/** Neither vendor has an on-chain candle from before this. */
export const FIRST_CANDLE_MS = Date.UTC(2021, 0, 1);

const lenient = wire.decimal.nullable();

/** For `decodeBars`, which judges signs and missing prices. The volume is in US dollars, like the prices. */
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
