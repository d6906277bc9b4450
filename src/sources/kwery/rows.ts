import { z } from 'zod';
import type { SourceBar } from '../../domain/candle.ts';
import type { Interval } from '../../domain/grid.ts';
import { badResponse, count, decimal, decode, isoTimeAsMs, orUnknown, unsignedDecimal } from '../shared/wire.ts';
import { INTERVAL_NAMES, type Instrument, traitsOf } from './upstreams.ts';

const price = unsignedDecimal.nullable();

const Row = z.object({
  // The vendor's pages and routes disagree on this key.
  timestamp: isoTimeAsMs.optional(),
  open_time: isoTimeAsMs.optional(),
  time: isoTimeAsMs.optional(),
  source: z.string().nullish(),
  interval: z.string().nullish(),
  token_id: z.string().nullish(),
  open: price,
  high: price,
  low: price,
  close: price,
  volume: unsignedDecimal.nullish(),
  num_trades: count.nullish(),
  funding_rate: decimal.nullish(),
  open_interest: unsignedDecimal.nullish(),
});

const Answer = z.object({
  data: z.array(Row),
  meta: z.object({ next_cursor: z.string().nullable(), effective_start: orUnknown(isoTimeAsMs) }),
});

export interface CandlePage {
  readonly bars: readonly SourceBar[];
  readonly next: string | null;
  /** Where the vendor says that the plan cut the range. */
  readonly cutAtMs: number | undefined;
}

export function readCandlePage(body: unknown, instrument: Instrument, interval: Interval): CandlePage {
  const { data, meta } = decode('KWERY', Answer, body);
  if (data.some((row) => row.interval && row.interval !== INTERVAL_NAMES.get(interval))) {
    throw badResponse('KWERY', 'interval: not the one asked for');
  }
  return {
    bars: data.flatMap((row) => toBar(row, instrument) ?? []),
    next: meta.next_cursor,
    cutAtMs: meta.effective_start,
  };
}

function toBar(row: z.output<typeof Row>, { upstream, tokenId }: Instrument): SourceBar | null {
  const openTimeMs = row.timestamp ?? row.open_time ?? row.time;
  if (openTimeMs === undefined) throw badResponse('KWERY', 'timestamp: missing');
  if (row.source && row.source !== upstream) throw badResponse('KWERY', 'source: a row of another upstream');
  if (tokenId && row.token_id && row.token_id !== tokenId) throw badResponse('KWERY', 'token_id: another outcome');

  const { open, high, low, close } = row;
  if (open === null || high === null || low === null || close === null) return null;
  const { volume: unit, prediction } = traitsOf(upstream);
  if (prediction && Number(high) > 1) throw badResponse('KWERY', 'high: a contract price above 1');
  return {
    openTimeMs,
    open,
    high,
    low,
    close,
    volume: unit === 'base' ? (row.volume ?? null) : null,
    quoteVolume: unit === 'quote' ? (row.volume ?? null) : null,
    trades: row.num_trades ?? null,
    fundingRate: row.funding_rate ?? undefined,
    openInterest: prediction ? undefined : (row.open_interest ?? undefined),
  };
}
