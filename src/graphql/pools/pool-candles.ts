import type { OnchainRef } from '../../domain/address.ts';
import { poolSymbol, swapsSymbol } from '../../domain/market-symbol.ts';
import { builder } from '../builder.ts';
import { CandleConnection, candleArguments, resolveCandles } from '../candles/candle-connection.ts';
import { Pool } from './pool.ts';

const PoolSeries = builder.enumType('PoolSeries', {
  description: "Which price a pool's candles show.",
  values: {
    BASE_USD: { description: 'US dollars per `baseToken`: the market `pool:<chain>:<address>`.' },
    QUOTE_USD: { description: 'US dollars per `quoteToken`: the market `pool:<chain>:<address>:quote`.' },
    SWAPS: {
      description:
        'Whole token1 per whole token0, built from its latest swaps, so it needs no candle vendor: the market ' +
        '`swaps:<chain>:<address>`.',
    },
    SWAPS_INVERSE: {
      description: 'Like `SWAPS`, but token0 per token1: the market `swaps:<chain>:<address>:inverse`.',
    },
  } as const,
});

const SYMBOLS: Readonly<Record<typeof PoolSeries.$inferType, (pool: OnchainRef) => string>> = {
  BASE_USD: (pool) => poolSymbol(pool, 'base'),
  QUOTE_USD: (pool) => poolSymbol(pool, 'quote'),
  SWAPS: (pool) => swapsSymbol(pool, false),
  SWAPS_INVERSE: (pool) => swapsSymbol(pool, true),
};

builder.objectFields(Pool, (t) => {
  const series = t.arg({ type: PoolSeries, defaultValue: 'BASE_USD', description: 'Which price.' });
  return {
    candles: t.field({
      type: CandleConnection,
      nullable: true,
      description: 'Its price history, oldest first. Null only with an error.',
      args: { ...candleArguments(t.arg), series },
      resolve: (pool, args, context) => resolveCandles(context, SYMBOLS[args.series ?? 'BASE_USD'](pool), args),
    }),
    marketSymbol: t.string({
      description: 'What to pass as `market` to `candles` and `candleUpdates` for this pool.',
      args: { series },
      resolve: (pool, args) => SYMBOLS[args.series ?? 'BASE_USD'](pool),
    }),
  };
});
