import { z } from 'zod';
import type { Interval } from '../../domain/grid.ts';
import { type BarRow, type DecodedBars, decodeBars } from '../shared/bar-rows.ts';
import { badResponse, decimal, decode, integer, isoTimeAsMs, orUnknown, unsignedDecimal } from '../shared/wire.ts';
import { INTERVAL_NAMES, type Instrument, traitsOf } from './upstreams.ts';

const time = isoTimeAsMs.optional();
const price = decimal.nullable();

/** The vendor's pages and routes disagree on this key. */
const Timed = z.object({ timestamp: time, open_time: time, time });
const OpenTimeMs = Timed.transform((row) => row.timestamp ?? row.open_time ?? row.time).pipe(
  z.number('expected a `timestamp`'),
);

const Values = z.object({
  open: price,
  high: price,
  low: price,
  close: price,
  volume: decimal.nullish(),
  num_trades: orUnknown(integer),
  funding_rate: orUnknown(decimal),
  open_interest: orUnknown(unsignedDecimal),
});
const Row = z.intersection(
  OpenTimeMs.transform((openTimeMs) => ({ openTimeMs })),
  Values,
);

const text = orUnknown(z.string());
const Series = orUnknown(z.object({ source: text, interval: text, token_id: text }));

const Answer = z.object({
  data: z.array(z.unknown()),
  meta: z.object({ next_cursor: z.string().nullable(), effective_start: orUnknown(isoTimeAsMs) }),
});

export interface CandlePage extends DecodedBars {
  readonly next: string | null;
  /** Where the vendor says that the plan cut the range. */
  readonly cutAtMs: number | undefined;
}

export function readCandlePage(body: unknown, instrument: Instrument, interval: Interval): CandlePage {
  const { data, meta } = decode('KWERY', Answer, body);
  for (const item of data) refuseOtherSeries(item, instrument, interval);
  const row = Row.transform((values) => toBar(values, instrument));
  const { bars, oddRows } = decodeBars('KWERY', { row, openTimeMs: OpenTimeMs }, data);

  const impossible = traitsOf(instrument.upstream).prediction ? bars.filter(({ high }) => Number(high) > 1) : [];
  return {
    bars: bars.filter((bar) => !impossible.includes(bar)),
    oddRows: [...oddRows, ...impossible.map(({ openTimeMs }) => ({ openTimeMs, problem: 'has a price above 1' }))],
    next: meta.next_cursor,
    cutAtMs: meta.effective_start,
  };
}

/** Such a row shows that a filter was ignored, and then the rows that name no series cannot be trusted either. */
function refuseOtherSeries(item: unknown, { upstream, tokenId }: Instrument, interval: Interval): void {
  const row = Series.parse(item);
  if (row?.interval && row.interval !== INTERVAL_NAMES.get(interval)) {
    throw badResponse('KWERY', 'interval: not the one asked for');
  }
  if (row?.source && row.source !== upstream) throw badResponse('KWERY', 'source: a row of another upstream');
  if (tokenId && row?.token_id && row.token_id !== tokenId) throw badResponse('KWERY', 'token_id: another outcome');
}

function toBar(row: z.output<typeof Row>, { upstream }: Instrument): BarRow {
  const { openTimeMs, open, high, low, close, volume = null } = row;
  const { volume: unit, prediction } = traitsOf(upstream);
  // A row without prices makes no bar, and its volume, in whatever unit, tells whether trades were lost with it.
  const lacksPrices = [open, high, low, close].includes(null);
  return {
    openTimeMs,
    open,
    high,
    low,
    close,
    volume: unit === 'base' || lacksPrices ? volume : null,
    quoteVolume: unit === 'quote' ? volume : null,
    trades: row.num_trades ?? null,
    fundingRate: row.funding_rate,
    openInterest: prediction ? undefined : row.open_interest,
  };
}
