import { builder } from '../builder.ts';
import { PoolConnection } from './pool.ts';

export const PoolOrder = builder.enumType('PoolOrder', {
  description: 'What a list of pools is sorted by, as its source measures it.',
  values: {
    TVL: { description: 'The value held. A vendor may rank by an estimate that differs a little from `tvlUsd`.' },
    YIELD: { description: '`stats.feeApr` over `yieldWindow`.' },
    VOLUME: { description: 'The value swapped in the last 24 hours.' },
    TRANSACTIONS: { description: 'The number of swaps in the last 24 hours.' },
    TRENDING: { description: "The vendor's measure of rising interest over `trendingWindow`." },
    NEWEST: { description: 'The time at which the pool was made.' },
  } as const,
});

/** Minutes inside the gateway. */
export const TrendingWindow = builder.enumType('TrendingWindow', {
  description: 'A short span of time that ends now.',
  values: {
    MINUTE_5: { value: 5, description: 'The last five minutes.' },
    HOUR_1: { value: 60, description: 'The last hour.' },
    HOUR_6: { value: 360, description: 'The last six hours.' },
    DAY_1: { value: 1440, description: 'The last 24 hours.' },
  },
});

builder.objectField(PoolConnection, 'order', (t) =>
  t.expose('order', {
    type: PoolOrder,
    nullable: true,
    description: 'What the list is sorted by. Null when the source ranks by a measure of its own, such as relevance.',
  }),
);
