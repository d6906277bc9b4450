import type { SourceBar } from '../../domain/candle.ts';
import { add, compare, type Decimal, divide, ONE, shiftPoint, ZERO } from '../../domain/decimal.ts';
import { floorToGrid, type Grid } from '../../domain/grid.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import type { Rank } from '../lists/bookmark.ts';
import type { Decimals } from '../pool-state.ts';
import { priceAfter } from './swap-amounts.ts';
import { swapFingerprint, swapRank } from './swap-order.ts';

/** What a candle needs of a swap. */
export interface Trade {
  readonly key: string;
  readonly rank: Rank;
  readonly timeMs: number;
  readonly amount0: Decimal;
  readonly amount1: Decimal;
  /** Token1 per token0. Null for a swap that moved no tokens through the pool. */
  readonly price: Decimal | null;
  /** Whether `price` is the pool's after the swap, rather than the ratio of the amounts. */
  readonly isPoolPrice: boolean;
}

export interface PoolSides {
  readonly token0: string;
  /** Only in a pool that has more tokens than these two. */
  readonly token1?: string;
  readonly decimals: Decimals | null;
}

/** False for a swap of a larger pool's other tokens, which says nothing of this price. */
export function isBetweenSides({ tokenIn, tokenOut }: SwapFacts, { token0, token1 }: PoolSides): boolean {
  return (
    token1 === undefined || [tokenIn, tokenOut].every((token) => !token || [token0, token1].includes(token.address))
  );
}

/** Null for a swap that cannot be placed in time or measured. */
export function toTrade(swap: SwapFacts, { token0, decimals }: PoolSides): Trade | null {
  const zeroForOne = swap.zeroForOne ?? (swap.tokenIn && swap.tokenIn.address === token0);
  const movedNothing = swap.amountInRaw === 0n && swap.amountOutRaw === 0n;
  if (swap.timeMs === undefined || (zeroForOne === undefined && !movedNothing)) return null;

  const amountOf = (side: 0 | 1): Decimal | undefined => {
    if (movedNothing) return ZERO;
    const leg = (side === 0) === zeroForOne ? 'In' : 'Out';
    const raw = swap[`amount${leg}Raw`];
    return swap[`amount${leg}`] ?? (raw === undefined || !decimals ? undefined : shiftPoint(raw, -decimals[side]));
  };
  const [amount0, amount1] = [amountOf(0), amountOf(1)];
  if (amount0 === undefined || amount1 === undefined) return null;

  // The pool's own price is free of the fee, and of the rounding that makes a dust swap's ratio wild.
  const poolPrice = decimals && priceAfter(swap, decimals);
  const price = amount0 === ZERO || amount1 === ZERO ? null : (poolPrice ?? divide(amount1, amount0));
  const rank = swapRank(swap) ?? [];
  return {
    key: swapFingerprint(swap),
    rank,
    timeMs: swap.timeMs,
    amount0,
    amount1,
    price,
    isPoolPrice: poolPrice !== null,
  };
}

type PricedTrade = Trade & { readonly price: Decimal };

function hasPrice(trade: Trade): trade is PricedTrade {
  return trade.price !== null;
}

/** `trades` are in the chain's order, oldest first. */
export function toBars(trades: readonly Trade[], grid: Grid, inverse: boolean): SourceBar[] {
  const periods = new Map<number, [PricedTrade, ...PricedTrade[]]>();
  for (const trade of trades.filter(hasPrice)) {
    const openTimeMs = floorToGrid(grid, trade.timeMs);
    const period = periods.get(openTimeMs);
    if (period) period.push(trade);
    else periods.set(openTimeMs, [trade]);
  }
  return [...periods].map(([openTimeMs, period]) => toBar(openTimeMs, period, inverse));
}

function toBar(openTimeMs: number, trades: readonly [PricedTrade, ...PricedTrade[]], inverse: boolean): SourceBar {
  const [first] = trades;
  let [highest, lowest, last, total0, total1] = [first, first, first, ZERO, ZERO];
  for (const trade of trades) {
    if (compare(trade.price, highest.price) > 0) highest = trade;
    if (compare(trade.price, lowest.price) < 0) lowest = trade;
    total0 = add(total0, trade.amount0);
    total1 = add(total1, trade.amount1);
    last = trade;
  }
  const priceOf = inverse ? inversePrice : ({ price }: PricedTrade): Decimal => price;
  return {
    openTimeMs,
    open: priceOf(first),
    high: priceOf(inverse ? lowest : highest),
    low: priceOf(inverse ? highest : lowest),
    close: priceOf(last),
    volume: inverse ? total1 : total0,
    quoteVolume: inverse ? total0 : total1,
    trades: trades.length,
  };
}

function inversePrice({ isPoolPrice, price, amount0, amount1 }: PricedTrade): Decimal {
  const inverse = isPoolPrice ? divide(ONE, price) : divide(amount0, amount1);
  if (inverse === null) throw new RangeError('A trade with a price has no zero in it.');
  return inverse;
}
