import { z } from 'zod';
import { shiftPoint } from '../../domain/decimal.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import type { SwapFacts } from '../../domain/swap.ts';
import { parseTime } from '../../domain/time.ts';
import { bytes32, evmAddress, sqrtPriceX96, tick, unsignedBigInteger } from '../shared/evm-wire.ts';
import { badResponse, count, decodeRows, orUnknown, tokenDecimals } from '../shared/wire.ts';
import type { Rows } from './api.ts';
import { SOURCE } from './errors.ts';
import type { SwapSigns } from './settings.ts';
import { EmbeddedPool } from './shapes.ts';
import { rawAmount, spelled, valueAt } from './spellings.ts';

// The vendor has published no swap item. These are the names in its docs, those of its indexer's columns, and the
// nestings that the docs leave open.

const time = z.union([z.string(), z.number()]).transform(parseTime).pipe(z.number('expected an ISO 8601 or Unix time'));

const Event = spelled(
  {
    transaction_hash: ['tx_hash', 'transaction.hash', 'tx.hash'],
    transaction_index: ['tx_index', 'transaction.index', 'tx.index'],
    log_index: ['transaction.log_index', 'tx.log_index'],
    block_number: ['block.number'],
    block_timestamp: ['timestamp', 'block.timestamp'],
    initiator: ['wallet_address'],
    sender: [],
    'token0.raw': ['amount0.raw', 'amount0_raw', 'amount0'],
    'token1.raw': ['amount1.raw', 'amount1_raw', 'amount1'],
    'token0.decimals': ['pool.token0.decimals'],
    'token1.decimals': ['pool.token1.decimals'],
    sqrt_price_x96: [],
    tick: [],
    liquidity: [],
  },
  z.object({
    transaction_hash: bytes32,
    transaction_index: orUnknown(count),
    log_index: count,
    block_number: unsignedBigInteger,
    block_timestamp: time,
    initiator: orUnknown(evmAddress),
    sender: orUnknown(evmAddress),
    'token0.raw': rawAmount,
    'token1.raw': rawAmount,
    'token0.decimals': orUnknown(tokenDecimals),
    'token1.decimals': orUnknown(tokenDecimals),
    sqrt_price_x96: orUnknown(sqrtPriceX96),
    tick: orUnknown(tick),
    liquidity: orUnknown(unsignedBigInteger),
  }),
);

/** A flat item's `fee` is not read: it could be the fee of this one swap. */
function poolPart(item: unknown, askedId: string | undefined): object {
  const nested = (key: string): unknown => valueAt(item, `pool.${key}`);
  const either = (key: string): unknown => nested(key) ?? valueAt(item, key);
  return {
    pool_id: either('pool_id') ?? askedId,
    pool_manager: either('pool_manager'),
    token0: either('token0'),
    token1: either('token1'),
    fee: nested('fee'),
    tick_spacing: nested('tick_spacing'),
    hooks: nested('hooks'),
  };
}

/** Only a minus sign shows that the amounts are signed at all. Without one, there is no telling who paid what. */
function directionOf(raw0: bigint, raw1: bigint, signs: SwapSigns): boolean | undefined {
  if (raw0 < 0n === raw1 < 0n) return undefined;
  const zeroForOne = raw0 < 0n === (signs === 'v4');
  // A dust swap can receive nothing, but none pays nothing.
  return (zeroForOne ? raw0 : raw1) === 0n ? undefined : zeroForOne;
}

function legsOf(event: z.infer<typeof Event>, pool: PoolFacts, signs: SwapSigns): Partial<SwapFacts> {
  const [raw0, raw1] = [event['token0.raw'], event['token1.raw']];
  // A hook filled the whole order, and the pool itself moved nothing either way.
  if (raw0 === 0n && raw1 === 0n) return { amountInRaw: 0n, amountOutRaw: 0n };
  const zeroForOne = directionOf(raw0, raw1, signs);
  if (zeroForOne === undefined) return {};

  const [paid, received] = (zeroForOne ? (['token0', 'token1'] as const) : (['token1', 'token0'] as const)).map(
    (side) => {
      const signed = event[`${side}.raw`];
      const raw = signed < 0n ? -signed : signed;
      const decimals = event[`${side}.decimals`] ?? pool[side]?.decimals;
      return { token: pool[side], raw, amount: decimals === undefined ? undefined : shiftPoint(raw, -decimals) };
    },
  );
  return {
    zeroForOne,
    tokenIn: paid?.token,
    tokenOut: received?.token,
    amountIn: paid?.amount,
    amountOut: received?.amount,
    amountInRaw: paid?.raw,
    amountOutRaw: received?.raw,
  };
}

function countsWholeTokens(item: unknown): boolean {
  if ((valueAt(item, 'token0.raw') ?? valueAt(item, 'amount0_raw')) !== undefined) return false;
  return [valueAt(item, 'amount0'), valueAt(item, 'amount1')].some(
    (amount) => (typeof amount === 'string' || typeof amount === 'number') && String(amount).includes('.'),
  );
}

const Parts = z.object({ event: Event, pool: EmbeddedPool });

/** `askedId` is the pool in the route's path, which its items need not repeat. */
export function readSwaps(items: readonly unknown[], signs: SwapSigns, askedId?: string): Rows<SwapFacts> {
  // If bare amounts count whole tokens, those that happen to be round are no raw units either. A few are odd rows.
  if (items.filter(countsWholeTokens).length > items.length / 10)
    throw badResponse(SOURCE, 'amount0: expected an integer amount of raw units');
  const Swap = Parts.refine(({ pool }) => pool.address === (askedId ?? pool.address), {
    path: ['pool_id'],
    error: 'expected the pool asked for',
  }).transform(
    ({ event, pool }): SwapFacts => ({
      pool,
      transactionHash: event.transaction_hash,
      ordinal: event.log_index,
      logIndex: event.log_index,
      transactionIndex: event.transaction_index,
      blockNumber: event.block_number,
      timeMs: event.block_timestamp,
      initiator: event.initiator,
      sender: event.sender,
      sqrtPriceX96: event.sqrt_price_x96,
      tick: event.tick,
      liquidity: event.liquidity,
      ...legsOf(event, pool, signs),
    }),
  );

  const parts = items.map((item) => ({ event: item, pool: poolPart(item, askedId) }));
  const { rows, warnings } = decodeRows(SOURCE, Swap, parts);
  if (rows.every(({ amountInRaw }) => amountInRaw !== undefined)) return { rows, warnings };
  const message =
    'The signs of some amounts do not say which token was paid, so those swaps have no tokens or amounts.';
  return { rows, warnings: [...warnings, { code: 'INEXACT', message, source: SOURCE }] };
}
