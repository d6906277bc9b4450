import { normalizeAddress, refKey } from '../../domain/address.ts';
import { parsePageRequest } from '../../domain/page.ts';
import { priceAtRoot } from '../../onchain/pool-state.ts';
import { swapAmount, swapToken } from '../../onchain/swaps/swap-amounts.ts';
import { findSwap, listSwaps, type SwapAddress, type Swap as SwapRow } from '../../onchain/swaps/swap-lists.ts';
import { LIST_ORDER } from '../../sources/onchain-order.ts';
import { builder } from '../builder.ts';
import { connectionOf, pageArguments } from '../connection.ts';
import { foreignId, parseRefKey } from '../onchain/node-key.ts';
import { readerOf } from '../onchain/reader.ts';
import { Pool } from '../pools/pool.ts';
import { Account } from '../positions/account.ts';
import { Source } from '../source.ts';
import { Token } from '../tokens/token.ts';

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

export const Swap = builder.objectRef<SwapRow>('Swap');

builder.node(Swap, {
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
    initiator: t.exposeString('initiator', {
      nullable: true,
      description: 'The account that sent the transaction. Null if the source does not say.',
    }),
    sender: t.exposeString('sender', {
      nullable: true,
      description: 'The contract that called the pool, mostly a router. Null if the source does not say.',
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
    valueUsd: t.expose('valueUsd', {
      type: 'Decimal',
      nullable: true,
      description: "Its size in US dollars at the time. Null if the source does not say: today's price is never used.",
    }),
    priceAfter: t.field({
      type: 'Decimal',
      nullable: true,
      description:
        "The pool's price after it, in whole token1 per whole token0. Null if that or the decimals are unknown.",
      resolve: ({ pool, sqrtPriceX96 }, _, context) => priceAtRoot(readerOf(context), pool, sqrtPriceX96),
    }),
    sqrtPriceX96After: t.expose('sqrtPriceX96', {
      type: 'BigInt',
      nullable: true,
      description: "The pool's `sqrtPriceX96` after it. Null if the source does not say.",
    }),
    tickAfter: t.exposeInt('tick', {
      nullable: true,
      description: "The pool's tick after it. Null if the source does not say.",
    }),
  }),
});

const SwapConnection = connectionOf(Swap, 'A page of swaps from one source, newest first, each once.');

builder.objectField(Pool, 'swaps', (t) =>
  t.field({
    type: SwapConnection,
    nullable: true,
    description:
      'Its swaps, newest first. `provenance` tells how far the source has indexed, and a `TRUNCATED` warning that ' +
      'it keeps older swaps back. Null only with an error.',
    args: { source: t.arg({ type: Source, description: 'Ask only this source.' }), ...pageArguments(t.arg) },
    resolve: (pool, args, context) =>
      listSwaps(readerOf(context), 'poolSwaps', pool, parsePageRequest(args), args.source ?? undefined),
  }),
);

builder.objectField(Account, 'swaps', (t) =>
  t.field({
    type: SwapConnection,
    nullable: true,
    description:
      'The Uniswap v4 swaps in transactions that it sent, newest first. A multisig or relayed wallet sends none ' +
      'itself. Null only with an error.',
    args: pageArguments(t.arg),
    resolve: (account, args, context) => listSwaps(readerOf(context), 'accountSwaps', account, parsePageRequest(args)),
  }),
);
