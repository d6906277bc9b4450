import type * as domain from '../../domain/candle.ts';
import { badInput } from '../../domain/errors.ts';
import { closeTimeOf, GRIDS, INTERVALS, type Interval as IntervalName } from '../../domain/grid.ts';
import { MAX_TIME_MS } from '../../domain/time.ts';
import { builder } from '../builder.ts';
import type { Context } from '../context.ts';
import { nullIfUnknown } from '../markets/unknown-market.ts';
import { implementNode } from '../node-type.ts';
import { hasTooManyTrades } from './trade-count.ts';

const LENGTHS: Readonly<Record<IntervalName, string>> = {
  SECOND_1: 'One second.',
  MINUTE_1: 'One minute.',
  MINUTE_3: 'Three minutes.',
  MINUTE_5: 'Five minutes.',
  MINUTE_15: 'Fifteen minutes.',
  MINUTE_30: 'Thirty minutes.',
  HOUR_1: 'One hour.',
  HOUR_2: 'Two hours.',
  HOUR_4: 'Four hours.',
  HOUR_6: 'Six hours.',
  HOUR_8: 'Eight hours.',
  HOUR_12: 'Twelve hours.',
  DAY_1: 'One day, from 00:00 UTC.',
  WEEK_1: 'One week, from Monday 00:00 UTC.',
  MONTH_1: 'One calendar month.',
  YEAR_1: 'One calendar year.',
};

export const Interval = builder.enumType<'Interval', Record<string, { value: IntervalName; description: string }>>(
  'Interval',
  {
    description: "The length of a candle. Periods are counted from midnight UTC, whatever the vendor's own time zone.",
    values: Object.fromEntries(INTERVALS.map((value) => [value, { value, description: LENGTHS[value] }])),
  },
);

export const Candle = builder.objectRef<domain.Candle>('Candle');

implementNode(Candle, {
  description:
    'The prices of one period. Its id stays the same while it forms, in queries and subscriptions alike, so a ' +
    'normalising cache updates it in place.',
  id: {
    description: 'Opaque. One for each market, interval and open time, in every process and release.',
    resolve: ({ interval, openTimeMs, market }) => `${interval}:${openTimeMs}:${market}`,
  },
  loadOne: (key, context) => nullIfUnknown(loadCandle(key, context)),
  fields: (t) => ({
    openTime: t.expose('openTimeMs', { type: 'DateTime', description: 'The first instant of the period.' }),
    closeTime: t.field({
      type: 'DateTime',
      description: 'The first instant after the period, at which the next one opens.',
      resolve: ({ interval, openTimeMs }) => closeTimeOf(GRIDS[interval], openTimeMs),
    }),
    open: t.expose('open', { type: 'Decimal', description: 'The first price, in quote currency per base unit.' }),
    high: t.expose('high', { type: 'Decimal', description: 'The highest price.' }),
    low: t.expose('low', { type: 'Decimal', description: 'The lowest price.' }),
    close: t.expose('close', { type: 'Decimal', description: 'The last price, or the latest while the candle forms.' }),
    volume: t.expose('volume', {
      type: 'Decimal',
      nullable: true,
      description: 'The amount traded, in units of the base asset. Null if the source does not report it.',
    }),
    quoteVolume: t.expose('quoteVolume', {
      type: 'Decimal',
      nullable: true,
      description: 'The value traded, in the quote currency. Null if the source does not report it.',
    }),
    takerBuyVolume: t.expose('takerBuyVolume', {
      type: 'Decimal',
      nullable: true,
      description:
        'The part of `volume` in which the buyer was the taker, in units of the base asset. Null if the source does ' +
        'not report it for the whole period.',
    }),
    takerBuyQuoteVolume: t.expose('takerBuyQuoteVolume', {
      type: 'Decimal',
      nullable: true,
      description:
        'The part of `quoteVolume` in which the buyer was the taker, in the quote currency. Null if the source does ' +
        'not report it for the whole period.',
    }),
    trades: t.int({
      nullable: true,
      description:
        'The number of trades. Null if the source does not count them, and, with a warning, if there are more than ' +
        'an `Int` holds.',
      resolve: (candle) => (hasTooManyTrades(candle) ? null : candle.trades),
    }),
    fundingRate: t.expose('fundingRate', {
      type: 'Decimal',
      nullable: true,
      description:
        "Kwery only. The last funding rate reported in the period: a fraction per the venue's funding period, whatever the " +
        "candle's length. Null unless the market is a perpetual future whose source reports it.",
    }),
    openInterest: t.expose('openInterest', {
      type: 'Decimal',
      nullable: true,
      description:
        'Kwery only. The last open interest reported in the period, in units of the base asset. Null unless the market is a ' +
        'perpetual future whose source reports it.',
    }),
    closed: t.exposeBoolean('closed', {
      description: "True once the period is over and these are the source's final values for it.",
    }),
    filled: t.exposeBoolean('filled', {
      description: 'True for a flat candle that `fillGaps` put where the source has none.',
    }),
  }),
});

async function loadCandle(key: string, { services, call }: Context): Promise<domain.Candle | null> {
  const [, intervalName, time, symbol] = /^(\w+):(0|[1-9]\d{0,14}):(.+)$/s.exec(key) ?? [];
  const interval = INTERVALS.find((name) => name === intervalName);
  const fromMs = Number(time);
  if (!interval || symbol === undefined || fromMs > MAX_TIME_MS) {
    throw badInput('This is not the id of a candle. Pass the `id` as it came.');
  }
  const market = await services.markets.resolve(symbol, call);
  // A filled candle has an id like any other.
  const query = { market, interval, fromMs, toMs: fromMs + 1, first: 1, fillGaps: true };
  const { candles } = await services.history.page(query, call);
  return candles[0] ?? null;
}
