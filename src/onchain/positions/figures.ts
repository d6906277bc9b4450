import { add, type Decimal, multiply, shiftPoint, ZERO } from '../../domain/decimal.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import type { TokenFacts } from '../../domain/onchain.ts';
import type { PositionFees, RawAmounts } from '../../domain/position.ts';
import { pricedAs } from '../../domain/reference-tokens.ts';
import { positionAmounts } from '../../domain/uniswap/amounts.ts';
import type { Reader } from '../reader.ts';
import { asIndexed } from './indexed.ts';
import type { Position } from './position.ts';

export type Side = 0 | 1;

/** One of a position's pairs of amounts. Either may be unknown. */
export type Figure = (reader: Reader, position: Position) => Promise<Partial<RawAmounts> | undefined>;

/** From the source that listed the position, since no other knows what it calls it. A position lives for one operation. */
const statedFees = memoizeWeakly((reader: Reader) =>
  memoizeWeakly(async (position: Position): Promise<PositionFees | null> => {
    const provider = reader.sources
      .offering('positionFees')
      .find(({ source }) => source === position.provenance.source);
    return provider ? (await reader.gate.during(provider.capability(position, reader.call))).value : null;
  }),
);

export async function liquidityOf(reader: Reader, position: Position): Promise<bigint | null> {
  return position.liquidity ?? (await statedFees(reader)(position))?.liquidity ?? null;
}

export const held: Figure = async (reader, position) => {
  const liquidity = await liquidityOf(reader, position);
  if (liquidity === null) return undefined;
  if (liquidity === 0n) return [0n, 0n];
  // The root price alone decides which side of the range the pool is on: a tick may be from another moment.
  const root = await reader.pools.read(position.pool, 'sqrtPriceX96');
  if (root === null) return undefined;
  const { amount0Raw, amount1Raw } = positionAmounts(liquidity, root, position.tickLower, position.tickUpper);
  return [amount0Raw, amount1Raw];
};

export const collectable: Figure = async (_, position) => position.collectable;
export const deposited: Figure = async (_, position) => (await position.readHistory?.())?.deposited;
export const withdrawn: Figure = async (_, position) => (await position.readHistory?.())?.withdrawn;

export const feesEarned: Figure = async (reader, position) => {
  if (position.readHistory) return (await position.readHistory()).fees;
  const indexed = await asIndexed(reader, position);
  const fees = indexed && (await statedFees(reader)(indexed));
  return [fees?.earned0Raw, fees?.earned1Raw];
};

/** What it has more than the wallet would have had by keeping the tokens. Either may be negative. */
export const gainOverHolding: Figure = async (reader, position) => {
  const [history, [held0, held1] = []] = await Promise.all([position.readHistory?.(), held(reader, position)]);
  if (!history || held0 === undefined || held1 === undefined) return undefined;
  const paidOut = (side: Side): bigint => history.withdrawn[side] + history.fees[side] - history.deposited[side];
  return [held0 + paidOut(0), held1 + paidOut(1)];
};

export async function inWholeTokens(
  reader: Reader,
  { pool }: Position,
  side: Side,
  raw: bigint,
): Promise<Decimal | null> {
  const token = await reader.pools.read(pool, `token${side}`);
  const decimals = token && (await reader.tokens.read(token, 'decimals'));
  return decimals === null ? null : shiftPoint(raw, -decimals);
}

/** Not every source prices a chain's own coin under the zero address. */
async function priceOf({ tokens }: Reader, token: TokenFacts | null): Promise<Decimal | null> {
  return token && ((await tokens.read(token, 'priceUsd')) ?? tokens.read(pricedAs(token), 'priceUsd'));
}

/** Null unless a source prices each token of which there is any, and at least one of the two. */
export async function inUsd(reader: Reader, position: Position, figure: Figure): Promise<Decimal | null> {
  const [raw0, raw1] = (await figure(reader, position)) ?? [];
  if (raw0 === undefined || raw1 === undefined) return null;

  async function worth(side: Side, raw: bigint): Promise<Decimal | null> {
    const price = await priceOf(reader, await reader.pools.read(position.pool, `token${side}`));
    const amount = price && (await inWholeTokens(reader, position, side, raw));
    return price && amount && multiply(amount, price);
  }

  const [usd0, usd1] = await Promise.all([worth(0, raw0), worth(1, raw1)]);
  if (usd0 === null) return raw0 === 0n ? usd1 : null;
  return usd1 === null && raw1 !== 0n ? null : add(usd0, usd1 ?? ZERO);
}
