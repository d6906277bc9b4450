import { subtract } from '../../domain/decimal.ts';
import type * as domain from '../../domain/onchain.ts';
import { STATS_FACTS } from '../../domain/onchain.ts';
import { builder } from '../builder.ts';
import { poolFact } from '../onchain/facts.ts';
import { Pool } from './pool.ts';
import { type Part, partField, readPart } from './pool-part.ts';

export const StatsWindow = builder.enumType('StatsWindow', {
  description: 'A span of time that ends now.',
  values: {
    DAY_1: { description: 'The last 24 hours.' },
    DAY_7: { description: 'The last 7 days.' },
    DAY_30: { description: 'The last 30 days.' },
    DAY_90: { description: 'The last 90 days.' },
  } as const,
});

const stat = partField<domain.PoolStats, keyof domain.PoolStats>;

const PoolStats = builder.objectRef<Part<domain.PoolStats>>('PoolStats').implement({
  description: "A pool's totals over a window, all from one source. A figure is null if that source lacks it.",
  fields: (t) => ({
    volumeUsd: t.field({ ...stat('volumeUsd'), type: 'Decimal', description: 'The value swapped, in US dollars.' }),
    feesUsd: t.field({
      ...stat('feesUsd'),
      type: 'Decimal',
      description: 'hydric only. The swap fees taken, in US dollars.',
    }),
    feeApr: t.field({
      ...stat('feeApr'),
      type: 'Decimal',
      description: 'hydric only. Fees over liquidity, scaled to a year without compounding: 0.075 means 7.5 %.',
    }),
    liquidityVolumeUsd: t.field({
      ...stat('liquidityVolumeUsd'),
      type: 'Decimal',
      description: 'hydric only. Deposits plus withdrawals, in US dollars.',
    }),
    netInflowUsd: t.field({
      ...stat('netInflowUsd'),
      type: 'Decimal',
      description: 'hydric only. Deposits minus withdrawals, in US dollars. It may be negative.',
    }),
  }),
});

const held = partField<domain.PoolBalance, keyof domain.PoolBalance>;

const PoolBalance = builder.objectRef<Part<domain.PoolBalance>>('PoolBalance').implement({
  description: 'How much of one token a pool holds. A figure is null if the source lacks it.',
  fields: (t) => ({
    amount: t.field({ ...held('amount'), type: 'Decimal', description: 'In whole tokens.' }),
    valueUsd: t.field({ ...held('valueUsd'), type: 'Decimal', description: 'In US dollars.' }),
  }),
});

const PoolActivity = builder.objectRef<domain.PoolActivity>('PoolActivity').implement({
  description:
    "A pool's trading over a recent window. A buy is a swap that takes `baseToken` out of the pool. A figure is null " +
    'if the source lacks it.',
  fields: (t) => ({
    windowMinutes: t.exposeInt('windowMinutes', { description: 'The length of the window, which ends now.' }),
    priceChange: t.expose('priceChange', {
      type: 'Decimal',
      nullable: true,
      description: "How the base token's price moved: -0.02 means that it fell by 2 %.",
    }),
    volumeUsd: t.expose('volumeUsd', { type: 'Decimal', nullable: true, description: 'All swaps, in US dollars.' }),
    buyVolumeUsd: t.expose('buyVolumeUsd', { type: 'Decimal', nullable: true, description: 'Buys, in US dollars.' }),
    sellVolumeUsd: t.expose('sellVolumeUsd', { type: 'Decimal', nullable: true, description: 'Sells, in US dollars.' }),
    netBuyVolumeUsd: t.field({
      type: 'Decimal',
      nullable: true,
      description: 'Buys minus sells, in US dollars. It may be negative.',
      resolve: ({ buyVolumeUsd, sellVolumeUsd }) =>
        buyVolumeUsd && sellVolumeUsd && subtract(buyVolumeUsd, sellVolumeUsd),
    }),
    buys: t.exposeInt('buys', { nullable: true, description: 'The number of buys.' }),
    sells: t.exposeInt('sells', { nullable: true, description: 'The number of sells.' }),
    buyers: t.exposeInt('buyers', { nullable: true, description: 'The number of accounts that bought.' }),
    sellers: t.exposeInt('sellers', { nullable: true, description: 'The number of accounts that sold.' }),
  }),
});

builder.objectFields(Pool, (t) => ({
  token0PriceUsd: t.field({
    ...poolFact('priceUsd0'),
    type: 'Decimal',
    description:
      "US dollars per whole token0 by this pool's own trades. A thin pool's may be far from " +
      '`token0.priceUsd`. Null if unknown.',
  }),
  token1PriceUsd: t.field({
    ...poolFact('priceUsd1'),
    type: 'Decimal',
    description: 'Like `token0PriceUsd`, for token1. Null if unknown.',
  }),
  token0PriceNative: t.field({
    ...poolFact('priceNative0'),
    type: 'Decimal',
    description: "Like `token0PriceUsd`, but in the chain's own coin, such as ETH or SOL. Null if unknown.",
  }),
  token1PriceNative: t.field({
    ...poolFact('priceNative1'),
    type: 'Decimal',
    description: 'Like `token0PriceNative`, for token1. Null if unknown.',
  }),
  tvlUsd: t.field({
    ...poolFact('tvlUsd'),
    type: 'Decimal',
    description: 'The value of all tokens in the pool, in US dollars. Null if unknown.',
  }),
  balance0: t.field({
    type: PoolBalance,
    nullable: true,
    description: 'How much token0 it holds. Null if unknown.',
    resolve: (pool, _, context, info) => readPart(pool, 'balance0', context, info),
  }),
  balance1: t.field({
    type: PoolBalance,
    nullable: true,
    description: 'How much token1 it holds. Null if unknown.',
    resolve: (pool, _, context, info) => readPart(pool, 'balance1', context, info),
  }),
  stats: t.field({
    type: PoolStats,
    nullable: true,
    description: 'Volume, fees and yield. Null if no source has any for this window.',
    args: {
      window: t.arg({
        type: StatsWindow,
        defaultValue: 'DAY_1',
        description: 'The span to total over. Only hydric has more than a day.',
      }),
    },
    resolve: (pool, { window }, context, info) => readPart(pool, STATS_FACTS[window ?? 'DAY_1'], context, info),
  }),
  activity: t.field({
    ...poolFact('activity'),
    type: [PoolActivity],
    description:
      'Its trading over windows of up to a day, the shortest first. The rows of a list do not split their volume ' +
      'into buys and sells; `pool` does. Null if unknown.',
  }),
  lockedLiquidityShare: t.field({
    ...poolFact('lockedLiquidityShare'),
    type: 'Decimal',
    description: 'The share of its liquidity that cannot be withdrawn, from 0 to 1. Null if unknown.',
  }),
}));
