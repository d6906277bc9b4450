import { type Decimal, decimal } from '../../domain/decimal.ts';
import { DAY_MS } from '../../domain/time.ts';
import { assetOf } from './assets.ts';
import type { Chance } from './chance.ts';
import type { Prices } from './prices.ts';
import { isWellKnown, trueDecimals } from './tokens.ts';
import type { SeriesSpec, WorldPool, WorldPoolState, WorldToken } from './world.ts';

export function usdSeries(token: WorldToken): SeriesSpec {
  return { base: token.asset, quote: 'USD', thin: !isWellKnown(token) };
}

export interface Quote {
  readonly usd0: number;
  readonly usd1: number;
  readonly sqrtPriceX96: bigint;
  readonly tick: number;
}

/** In floats, so that it is a check on the gateway's integer maths and not a copy of it. */
export function quotePool(prices: Prices, pool: WorldPool, timeMs: number): Quote {
  const usd0 = Number(prices.price(usdSeries(pool.token0), timeMs));
  const usd1 = Number(prices.price(usdSeries(pool.token1), timeMs));
  const rawPrice = (usd0 / usd1) * 10 ** (trueDecimals(pool.token1) - trueDecimals(pool.token0));
  return {
    usd0,
    usd1,
    sqrtPriceX96: BigInt(Math.round(Math.sqrt(rawPrice) * 2 ** 96)),
    tick: Math.floor(Math.log(rawPrice) / Math.log1p(1e-4)),
  };
}

export function rounded(value: number): Decimal {
  return decimal(value.toPrecision(12));
}

/** Liquidity and volume change once a day, so that ranked lists hold still while they are paged. */
export function poolState(chance: Chance, prices: Prices, pool: WorldPool, timeMs: number): WorldPoolState {
  const { usd0, usd1, sqrtPriceX96, tick } = quotePool(prices, pool, timeMs);
  const today = chance.stream('pool day', pool.address, Math.floor(timeMs / DAY_MS));
  const size = assetOf(chance, pool.base.asset).dailyVolumeUsd * (0.05 + 0.1 * chance.random('depth', pool.address));
  const tvlUsd = size * (0.97 + 0.06 * today());
  const turnover = (200 / pool.fee) ** 0.7 * (0.5 + 2 * chance.random('turnover', pool.address));

  function stats(days: number): WorldPoolState['stats']['DAY_1'] {
    const volumeUsd = tvlUsd * turnover * days * (0.8 + 0.4 * today());
    const feesUsd = (volumeUsd * pool.fee) / 1e6;
    const feeApr = decimal((((feesUsd / days) * 365) / tvlUsd).toFixed(6));
    return { volumeUsd: decimal(volumeUsd.toFixed(2)), feesUsd: decimal(feesUsd.toFixed(2)), feeApr };
  }

  return {
    price: rounded(usd0 / usd1),
    sqrtPriceX96,
    tick,
    tvlUsd: decimal(tvlUsd.toFixed(2)),
    amount0: rounded(tvlUsd / 2 / usd0),
    amount1: rounded(tvlUsd / 2 / usd1),
    stats: { DAY_1: stats(1), DAY_7: stats(7), DAY_30: stats(30), DAY_90: stats(90) },
  };
}
