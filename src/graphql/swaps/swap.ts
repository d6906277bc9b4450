import { normalizeAddress, refKey } from '../../domain/address.ts';
import type { Swap as SwapRow } from '../../domain/swap.ts';
import { readPriceAfter, swapAmount, swapToken } from '../../onchain/swaps/swap-amounts.ts';
import { findSwap, type SwapAddress, swapInitiator } from '../../onchain/swaps/swap-lists.ts';
import { swapSide } from '../../onchain/swaps/swap-side.ts';
import { swapValueUsd } from '../../onchain/swaps/swap-value.ts';
import { LIST_ORDER } from '../../sources/onchain-order.ts';
import { builder } from '../builder.ts';
import { implementNode } from '../node-type.ts';
import { foreignId, parseRefKey } from '../onchain/node-key.ts';
import { readerOf } from '../onchain/reader.ts';
import { Pool } from '../pools/pool.ts';
import { Token } from '../tokens/token.ts';
import { pastPricesOf } from './past-prices.ts';

/** No vendor has a route for one swap. The block and the trader tell a search where to look and when to stop. */
function swapId({ source, transactionHash, ordinal, blockNumber, initiator, pool }: SwapRow): string {
  return [source, transactionHash, ordinal, blockNumber ?? '', initiator ?? '', refKey(pool)].join(':');
}

function parseSwapId(key: string): SwapAddress {
  const [, name, transactionHash = '', ordinal, block, trader, poolKey = ''] =
    /^(\w+):([\w+/=-]{1,200}):(\d{1,15}):(\d{0,20}):([^:]{0,200}):(.+)$/s.exec(key) ?? [];
  const pool = parseRefKey(poolKey, 'pool', 'swap');
  const source = LIST_ORDER.poolSwaps.find((candidate) => candidate === name);
  const initiator = trader ? normalizeAddress(pool.chain, trader, 'account') : undefined;
  if (!source || initiator === null) throw foreignId('swap');
  return {
    source,
    pool,
    transactionHash,
    ordinal: Number(ordinal),
    blockNumber: block ? BigInt(block) : undefined,
    initiator,
  };
}

export const SwapSide = builder.enumType('SwapSide', {
  description:
    "Which way a swap went for the pool's `baseToken`. Where no source names the base, the quote is the pool's " +
    "stablecoin, or else the chain's coin (`token1` if both are), and the base is the other token.",
  values: {
    BUY: { description: 'The trader got the base token.' },
    SELL: { description: 'The trader paid the base token.' },
  } as const,
});

export const Swap = builder.objectRef<SwapRow>('Swap');

implementNode(Swap, {
  description:
    "One trade in one pool, seen from the trader's side: they paid `tokenIn` and got `tokenOut`. Sources number the " +
    "swaps of a transaction differently, so a swap's id belongs to the source that reported it.",
  id: { resolve: swapId },
  loadOne: (key, context) => findSwap(readerOf(context), parseSwapId(key)),
  fields: (t) => ({
    pool: t.expose('pool', {
      type: Pool,
      nullable: true,
      description: 'The pool that it traded in. Null only with an error.',
    }),
    transactionHash: t.exposeString('transactionHash', { description: 'Its transaction, which may hold other swaps.' }),
    transactionIndex: t.exposeInt('transactionIndex', {
      nullable: true,
      description: "The transaction's place in its block, from 0. Null if the source does not say.",
    }),
    logIndex: t.exposeInt('logIndex', {
      nullable: true,
      description: "The event's place in its block, from 0. Null if the source does not say.",
    }),
    blockNumber: t.expose('blockNumber', {
      type: 'BigInt',
      nullable: true,
      description: 'Its block, or its slot on Solana. Null if the source does not say.',
    }),
    timestamp: t.expose('timeMs', {
      type: 'DateTime',
      nullable: true,
      description: "Its block's time. Null if the source does not say.",
    }),
    initiator: t.string({
      nullable: true,
      description: 'The account that sent the transaction. Null if the source does not say.',
      resolve: (swap, _, context) => swapInitiator(readerOf(context), swap),
    }),
    sender: t.exposeString('sender', {
      nullable: true,
      description: 'The contract that called the pool, mostly a router. Null if the source does not say.',
    }),
    side: t.field({
      type: SwapSide,
      nullable: true,
      description:
        "Whether the pool's base token was bought or sold. Null if the pool has no known base, the swap has no " +
        'direction, or it traded two other tokens of a larger pool.',
      resolve: (swap, _, context) => swapSide(readerOf(context), swap),
    }),
    tokenIn: t.field({
      type: Token,
      nullable: true,
      description: 'What the trader paid. Null if unknown, as when a hook filled the whole order.',
      resolve: (swap, _, context) => swapToken(readerOf(context), swap, 'In'),
    }),
    tokenOut: t.field({
      type: Token,
      nullable: true,
      description: 'What the trader got. Null if unknown, as when a hook filled the whole order.',
      resolve: (swap, _, context) => swapToken(readerOf(context), swap, 'Out'),
    }),
    amountIn: t.field({
      type: 'Decimal',
      nullable: true,
      description: 'In whole `tokenIn`, fee included, never negative. Null if the token or its decimals are unknown.',
      resolve: (swap, _, context) => swapAmount(readerOf(context), swap, 'In'),
    }),
    amountOut: t.field({
      type: 'Decimal',
      nullable: true,
      description: 'In whole `tokenOut`, never negative. Null if the token or its decimals are unknown.',
      resolve: (swap, _, context) => swapAmount(readerOf(context), swap, 'Out'),
    }),
    amountInRaw: t.expose('amountInRaw', {
      type: 'BigInt',
      nullable: true,
      description:
        "`amountIn` in the token's smallest unit. Null if the source gives only whole tokens, or no direction.",
    }),
    amountOutRaw: t.expose('amountOutRaw', {
      type: 'BigInt',
      nullable: true,
      description:
        "`amountOut` in the token's smallest unit. Null if the source gives only whole tokens, or no direction.",
    }),
    valueUsd: t.field({
      type: 'Decimal',
      nullable: true,
      description:
        "Its size in US dollars at the time: the source's figure if it gives one. Otherwise its amount of USDC, USDT " +
        "or DAI at one dollar each, or else a token's amount (the chain's coin first) times the open of that token's " +
        'USD candle that holds the swap: of 5 minutes, or of an hour after three days. The present price is used only ' +
        'for a swap of the last five minutes. Null if no price of that time is known.',
      resolve: (swap, _, context) => swapValueUsd(readerOf(context), pastPricesOf(context), swap),
    }),
    priceAfter: t.field({
      type: 'Decimal',
      nullable: true,
      description:
        "The pool's price after it, in whole token1 per whole token0. Null if that or the decimals are unknown.",
      resolve: (swap, _, context) => readPriceAfter(readerOf(context), swap),
    }),
    sqrtPriceX96After: t.expose('sqrtPriceX96', {
      type: 'BigInt',
      nullable: true,
      description: "The pool's `sqrtPriceX96` after it. Null if the source does not say.",
    }),
    liquidityAfter: t.expose('liquidity', {
      type: 'BigInt',
      nullable: true,
      description: "The liquidity in range after it, in Uniswap's own unit. Null if the source does not say.",
    }),
    tickAfter: t.exposeInt('tick', {
      nullable: true,
      description: "The pool's tick after it. Null if the source does not say.",
    }),
  }),
});
