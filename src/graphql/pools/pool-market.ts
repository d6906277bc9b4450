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
    feesUsd: t.field({ ...stat('feesUsd'), type: 'Decimal', description: 'The swap fees taken, in US dollars.' }),
    feeApr: t.field({
      ...stat('feeApr'),
      type: 'Decimal',
      description: 'Fees over liquidity, scaled to a year without compounding: 0.075 means 7.5 %.',
    }),
    liquidityVolumeUsd: t.field({
      ...stat('liquidityVolumeUsd'),
      type: 'Decimal',
      description: 'Deposits plus withdrawals, in US dollars.',
    }),
    netInflowUsd: t.field({
      ...stat('netInflowUsd'),
      type: 'Decimal',
      description: 'Deposits minus withdrawals, in US dollars. It may be negative.',
    }),
  }),
});

const PoolBalance = builder.objectRef<domain.PoolBalance>('PoolBalance').implement({
  description: 'How much of one token a pool holds. A figure is null if the source lacks it.',
  fields: (t) => ({
    amount: t.expose('amount', { type: 'Decimal', nullable: true, description: 'In whole tokens.' }),
    valueUsd: t.expose('valueUsd', { type: 'Decimal', nullable: true, description: 'In US dollars.' }),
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
  tvlUsd: t.field({
    ...poolFact('tvlUsd'),
    type: 'Decimal',
    description: 'The value of all tokens in the pool, in US dollars. Null if unknown.',
  }),
  balance0: t.field({
    ...poolFact('balance0'),
    type: PoolBalance,
    description: 'How much token0 it holds. Null if unknown.',
  }),
  balance1: t.field({
    ...poolFact('balance1'),
    type: PoolBalance,
    description: 'How much token1 it holds. Null if unknown.',
  }),
  stats: t.field({
    type: PoolStats,
    nullable: true,
    description: 'Volume, fees and yield. Null if no source has any for this window.',
    args: { window: t.arg({ type: StatsWindow, defaultValue: 'DAY_1', description: 'The span to total over.' }) },
    resolve: (pool, { window }, context, info) => readPart(pool, STATS_FACTS[window ?? 'DAY_1'], context, info),
  }),
  activity: t.field({
    ...poolFact('activity'),
    type: [PoolActivity],
    description: 'Its trading over windows of up to a day, the shortest first. Null if unknown.',
  }),
  lockedLiquidityShare: t.field({
    ...poolFact('lockedLiquidityShare'),
    type: 'Decimal',
    description: 'The share of its liquidity that cannot be withdrawn, from 0 to 1. Null if unknown.',
  }),
}));
