import { z } from 'zod';
import type { SourceBar } from '../../domain/candle.ts';
import { type Decimal, ZERO } from '../../domain/decimal.ts';
import { badResponse, decode, isoTimeAsMs, unsignedDecimal, vendorText } from '../shared/wire.ts';

// The vendor documents two shapes under the same path, named here for the months in their examples.

const price = unsignedDecimal.nullable();
const prices = { open: price, high: price, low: price, close: price };
const paging = { has_more: z.boolean(), next_cursor: z.string().nullish() };

const March = z.object({
  pair: z.string(),
  candles: z.array(z.object({ ...prices, timestamp: isoTimeAsMs, volume: unsignedDecimal.nullish() })),
  ...paging,
});

const April = z.object({
  pair: z.string(),
  data: z.array(z.object({ ...prices, time: isoTimeAsMs, total_volume: unsignedDecimal.nullish() })),
  meta: z.object(paging),
});

export interface HistoryPage {
  readonly shape: 'march' | 'april' | 'none';
  readonly bars: readonly SourceBar[];
  readonly next: string | null;
  /** The vendor's note on gaps. */
  readonly warning?: string;
}

export function readHistoryPage(body: unknown, pairId: string): HistoryPage {
  const isMarch = typeof body === 'object' && body !== null && 'candles' in body;
  const answer = isMarch ? decode('MOXIE', March, body) : decode('MOXIE', April, body);
  const { has_more, next_cursor } = 'meta' in answer ? answer.meta : answer;
  if (answer.pair !== pairId) throw badResponse('MOXIE', 'pair: not the one asked for');
  if (has_more && !next_cursor) throw badResponse('MOXIE', 'next_cursor: missing although has_more is true');
  return {
    shape: isMarch ? 'march' : 'april',
    bars:
      'data' in answer
        ? answer.data.flatMap((row) => toBars(row.time, row, row.total_volume))
        : answer.candles.flatMap((row) => toBars(row.timestamp, row, row.volume)),
    next: has_more ? (next_cursor ?? null) : null,
    warning: vendorText(body, 'warning'),
  };
}

function toBars(
  openTimeMs: number,
  { open, high, low, close }: Record<keyof typeof prices, Decimal | null>,
  volume: Decimal | null | undefined,
): SourceBar[] {
  if (open === null || high === null || low === null || close === null) return [];
  // The prices are samples of an average and move without any volume, so zero means "not measured".
  const measured = volume === ZERO ? null : (volume ?? null);
  return [{ openTimeMs, open, high, low, close, volume: measured, quoteVolume: null, trades: null }];
}
