import { MAX_CANDLES } from '../../candles/paging.ts';
import type * as candles from '../../candles/types.ts';
import { builder } from '../builder.ts';
import { Provenance, Warning } from '../provenance.ts';
import { Candle, Interval } from './candle.ts';
import { withTradeCountWarnings } from './trade-count.ts';
import '../subscription.ts';

const CandleUpdateKind = builder.enumType('CandleUpdateKind', {
  description: 'Why a candle was sent. Whatever the kind, it replaces the candle with the same open time.',
  values: {
    SNAPSHOT: { description: 'The latest candle, as the first message of a subscription without `from`.' },
    BACKFILL: { description: 'A candle replayed because of `from`. The last one may still be forming.' },
    LIVE: { description: 'The forming candle changed, or a candle closed.' },
    CORRECTION: {
      description:
        'The source changed a closed candle, or delivered one for a period that it had left empty. The only kind ' +
        'whose open time can lie before that of an earlier message.',
    },
    STATUS: { description: 'Only with `status: true`. `stale` has changed, and the latest candle is repeated.' },
  },
});

const CandleUpdate = builder.objectRef<candles.CandleUpdate>('CandleUpdate').implement({
  description: 'One message of a candle stream.',
  fields: (t) => ({
    kind: t.expose('kind', { type: CandleUpdateKind, description: 'Why the candle was sent.' }),
    candle: t.expose('candle', { type: Candle, description: 'The whole candle so far, never a difference.' }),
    stale: t.exposeBoolean('stale', {
      description: 'True while the gateway cannot reach the source of the series, so that the candle may be behind.',
    }),
    provenance: t.expose('provenance', {
      type: [Provenance],
      description: 'The source of the candle, and when the gateway heard from it.',
    }),
    warnings: t.field({
      type: [Warning],
      description: 'What this candle lacks, or the periods between it and the one before. Empty when they are whole.',
      resolve: ({ warnings, candle }) => withTradeCountWarnings(warnings, [candle]),
    }),
  }),
});

builder.subscriptionField('candleUpdates', (t) =>
  t.field({
    type: CandleUpdate,
    description:
      'Live candles, oldest first. Each arrives once with `closed: true` and its final values, before any later ' +
      'one. A slow reader may miss states of the forming candle, but never a closed candle.',
    args: {
      market: t.arg.string({ required: true, description: 'A market symbol, such as `binance:BTC/USDT`.' }),
      interval: t.arg({ type: Interval, required: true, description: 'The length of the candles.' }),
      from: t.arg({
        type: 'DateTime',
        description:
          `Replays from the candle that contains this time, at most ${MAX_CANDLES} periods back, and then goes ` +
          'live without a gap. Without it, the stream starts with the latest candle.',
      }),
      status: t.arg.boolean({
        defaultValue: false,
        description: 'Also send a `STATUS` message when the source goes out of reach, and when it is back.',
      }),
    },
    async subscribe(_root, { market: symbol, interval, from, status }, { services, call }) {
      const market = await services.markets.resolve(symbol, call);
      return services.stream.subscribe({ market, interval, fromMs: from ?? undefined, status: status ?? false }, call);
    },
    resolve: (update) => update,
  }),
);
