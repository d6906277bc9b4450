import { z } from 'zod';
import { type Decimal, ZERO } from '../../domain/decimal.ts';
import { type BarRow, type BarSchemas, type DecodedBars, decodeBars } from '../shared/bar-rows.ts';
import { badResponse, decimal, decode, isoTimeAsMs, vendorText } from '../shared/wire.ts';

// The vendor documents two shapes under the same path, named here for the months in their examples.

const price = decimal.nullable();
const Prices = z.object({ open: price, high: price, low: price, close: price });
const rows = z.array(z.unknown());
const paging = { has_more: z.boolean(), next_cursor: z.string().nullish() };

function toBar(openTimeMs: number, prices: z.output<typeof Prices>, volume: Decimal | null = null): BarRow {
  return { ...prices, openTimeMs, volume, quoteVolume: null, trades: null };
}

const March = z.object({ pair: z.string(), candles: rows, ...paging });
const MARCH_ROWS: BarSchemas = {
  row: Prices.extend({ timestamp: isoTimeAsMs, volume: decimal.nullish() }).transform(
    ({ timestamp, volume, ...prices }) => toBar(timestamp, prices, volume),
  ),
  openTimeMs: z.object({ timestamp: isoTimeAsMs }).transform(({ timestamp }) => timestamp),
};

const April = z.object({ pair: z.string(), data: rows, meta: z.object(paging) });
const APRIL_ROWS: BarSchemas = {
  // The vendor's example has a `total_volume` of 0 while the price moves, so here zero means "not measured".
  row: Prices.extend({ time: isoTimeAsMs, total_volume: decimal.nullish() }).transform(
    ({ time, total_volume, ...prices }) => toBar(time, prices, total_volume === ZERO ? null : total_volume),
  ),
  openTimeMs: z.object({ time: isoTimeAsMs }).transform(({ time }) => time),
};

export interface HistoryPage extends DecodedBars {
  readonly shape: 'march' | 'april' | 'none';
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
    ...('data' in answer
      ? decodeBars('MOXIE', APRIL_ROWS, answer.data)
      : decodeBars('MOXIE', MARCH_ROWS, answer.candles)),
    next: has_more ? (next_cursor ?? null) : null,
    warning: vendorText(body, 'warning'),
  };
}
