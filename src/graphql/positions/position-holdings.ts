import type { Decimal } from '../../domain/decimal.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import { positionAmounts } from '../../domain/uniswap/amounts.ts';
import { type Position as PositionRow, readPositionFees } from '../../onchain/positions.ts';
import { wholeTokens } from '../../onchain/swaps/swap-amounts.ts';
import { builder } from '../builder.ts';
import { type Context, perContext } from '../context.ts';
import { readerOf } from '../onchain/reader.ts';
import { Position } from './position.ts';

type Side = 0 | 1;
type RawAmount = (position: PositionRow, side: Side, context: Context) => Promise<bigint | null>;

const feesOf = perContext((context) =>
  memoizeWeakly((position: PositionRow) => readPositionFees(readerOf(context), position)),
);

async function liquidityOf(position: PositionRow, context: Context): Promise<bigint | null> {
  return position.liquidity ?? (await feesOf(context)(position))?.liquidity ?? null;
}

async function heldRaw(position: PositionRow, side: Side, context: Context): Promise<bigint | null> {
  const liquidity = await liquidityOf(position, context);
  if (!liquidity) return liquidity;
  // The root price alone decides which side of the range the pool is on: a tick may be from another moment.
  const root = await readerOf(context).pools.read(position.pool, 'sqrtPriceX96');
  return root === null
    ? null
    : positionAmounts(liquidity, root, position.tickLower, position.tickUpper)[`amount${side}Raw`];
}

async function earnedRaw(position: PositionRow, side: Side, context: Context): Promise<bigint | null> {
  return (await feesOf(context)(position))?.[`earned${side}Raw`] ?? null;
}

async function inWholeTokens(
  read: RawAmount,
  position: PositionRow,
  side: Side,
  context: Context,
): Promise<Decimal | null> {
  const reader = readerOf(context);
  const raw = await read(position, side, context);
  return raw === null ? null : wholeTokens(reader, await reader.pools.read(position.pool, `token${side}`), raw);
}

/** Adds `<name><side>` in whole tokens and `<name><side>Raw`. */
function addAmount(name: string, side: Side, read: RawAmount, what: string, nullWhen: string): void {
  builder.objectFields(Position, (t) => ({
    [`${name}${side}`]: t.field({
      type: 'Decimal',
      nullable: true,
      description: `${what}, in whole tokens. Null if ${nullWhen}, or the token's decimals are unknown.`,
      resolve: (position, _, context) => inWholeTokens(read, position, side, context),
    }),
    [`${name}${side}Raw`]: t.field({
      type: 'BigInt',
      nullable: true,
      description: `${what}, in the token's smallest unit. Null if ${nullWhen}.`,
      resolve: (position, _, context) => read(position, side, context),
    }),
  }));
}

builder.objectField(Position, 'liquidity', (t) =>
  t.field({
    type: 'BigInt',
    nullable: true,
    description: "Its size in Uniswap's unit of liquidity; 0 once emptied. Null if the deployment does not report it.",
    resolve: (position, _, context) => position.liquidity ?? liquidityOf(position, context),
  }),
);

for (const side of [0, 1] as const) {
  const held = `The token${side} that withdrawing it now would pay, fees aside`;
  const earned = `The token${side} that it had earned in fees when its liquidity last changed`;
  addAmount('amount', side, heldRaw, held, "its liquidity or the pool's price is unknown");
  addAmount('feesEarned', side, earnedRaw, earned, 'the deployment does not report fees');
}
