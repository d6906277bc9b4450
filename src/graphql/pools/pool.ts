import { parseRef, refKey } from '../../domain/address.ts';
import { andThen, type Eventually } from '../../domain/eventually.ts';
import type { PoolFacts, TokenFacts } from '../../domain/onchain.ts';
import { findPool } from '../../onchain/find.ts';
import type { PoolPage } from '../../onchain/lists/pools.ts';
import { poolPrice } from '../../onchain/pool-state.ts';
import { builder } from '../builder.ts';
import { connectionOf } from '../connection.ts';
import type { Context } from '../context.ts';
import { implementNode } from '../node-type.ts';
import { Chain } from '../onchain/chain.ts';
import { poolFact } from '../onchain/facts.ts';
import { parseRefKey } from '../onchain/node-key.ts';
import { poolQuestions } from '../onchain/questions.ts';
import { readerOf } from '../onchain/reader.ts';
import { Provenance } from '../provenance.ts';
import { Token } from '../tokens/token.ts';
import { Protocol } from './protocol.ts';

function tokenOnSide(pool: PoolFacts, wanted: 'base' | 'quote', context: Context): Eventually<TokenFacts | null> {
  // Off EVM chains the sides are a vendor's own, so the side and the token come from one report.
  return andThen(readerOf(context).pools.report(pool, ['baseSide']), (facts) => {
    const side = (facts?.baseSide === 0) === (wanted === 'base') ? 'token0' : 'token1';
    return facts?.[side] ?? null;
  });
}

function allTokens(facts: PoolFacts | null): (TokenFacts | null)[] | null {
  return facts?.token0 ? [facts.token0, facts.token1 ?? null, ...(facts.extraTokens ?? [])] : null;
}

export const Pool = builder.objectRef<PoolFacts>('Pool');

implementNode(Pool, {
  description:
    'A liquidity pool, whichever sources know it. A field is null without an error when no enabled source knows ' +
    'its value, and null with an error when one that might know could not be asked.',
  id: { resolve: refKey },
  loadWithoutCache: (key, context, info) => findPool(readerOf(context), parseRefKey(key, 'pool'), poolQuestions(info)),
  fields: (t) => ({
    chain: t.expose('chain', { type: Chain, description: 'The chain that it is on.' }),
    address: t.exposeString('address', {
      description: 'Its contract, or for Uniswap v4 its 32-byte pool id. In lower case on EVM chains.',
    }),
    name: t.string({
      ...poolFact('name'),
      description: "A vendor's label such as `WETH / USDC 0.05%`, to be shown only as text. Null if none has one.",
    }),
    protocol: t.field({ ...poolFact('protocol'), type: Protocol, description: 'Its exchange. Null if unknown.' }),
    token0: t.field({
      ...poolFact('token0'),
      type: Token,
      description:
        'On EVM chains the token with the lower address; elsewhere `baseToken`. A pool of more tokens is seen as ' +
        'the pair that its source prices: see `tokens`. Null if unknown.',
    }),
    token1: t.field({ ...poolFact('token1'), type: Token, description: 'The second token. Null if unknown.' }),
    tokens: t.field({
      type: [Token],
      nullable: { list: true, items: true },
      description:
        'All of its tokens: `token0`, `token1`, and the rest where it holds three or more, as Curve and Balancer ' +
        'pools may. An item is null if the source counts a token without naming it. Null if unknown.',
      resolve: (pool, _, context) => andThen(readerOf(context).pools.report(pool, ['token0']), allTokens),
    }),
    baseToken: t.field({
      type: Token,
      nullable: true,
      description: 'The token that `candles` and `activity` are about. Null if no candle vendor knows the pool.',
      resolve: (pool, _, context) => tokenOnSide(pool, 'base', context),
    }),
    quoteToken: t.field({
      type: Token,
      nullable: true,
      description: 'The token that is not `baseToken`. Null when that is.',
      resolve: (pool, _, context) => tokenOnSide(pool, 'quote', context),
    }),
    feeRate: t.field({
      ...poolFact('feeRate'),
      type: 'Decimal',
      description:
        "The share of a swap's input that it takes: 0.003 means 0.3 %. For a dynamic fee, the present one. " +
        'Null if unknown.',
    }),
    dynamicFee: t.boolean({
      ...poolFact('dynamicFee'),
      description: 'Whether the fee can change from swap to swap. Null if unknown.',
    }),
    tickSpacing: t.int({
      ...poolFact('tickSpacing'),
      description:
        "A position's bounds are multiples of this many ticks. Null if unknown, or if the pool has no ticks.",
    }),
    tick: t.int({
      ...poolFact('tick'),
      description: 'The present tick. Null if unknown, or if the pool has no ticks.',
    }),
    sqrtPriceX96: t.field({
      ...poolFact('sqrtPriceX96'),
      type: 'BigInt',
      description: 'The square root of raw token1 per raw token0, times 2^96. Null if unknown, or if it has no ticks.',
    }),
    price: t.field({
      type: 'Decimal',
      nullable: true,
      description:
        "Whole token1 per whole token0, now: as a source states it, or from `sqrtPriceX96` where both tokens' " +
        'decimals are known. Null if neither is possible.',
      resolve: (pool, _, context) => poolPrice(readerOf(context), pool),
    }),
    createdAt: t.field({
      ...poolFact('createdAtMs'),
      type: 'DateTime',
      description: 'When it was made. Null if unknown.',
    }),
    createdBlock: t.field({
      ...poolFact('createdBlock'),
      type: 'BigInt',
      description: 'LP Intelligence only. The number of the block that made it. Null if unknown.',
    }),
    provenance: t.field({
      type: [Provenance],
      description: "The sources of this pool's own fields in this operation. Its tokens and lists have their own.",
      resolve: (pool, _, context) => readerOf(context).pools.provenance(pool),
    }),
  }),
});

export const PoolConnection = connectionOf<PoolFacts, PoolPage>(Pool, 'A page of pools from one source.');

builder.queryField('pool', (t) =>
  t.field({
    type: Pool,
    nullable: true,
    description: 'The pool at an address. Null without an error when no enabled source knows it.',
    args: {
      chain: t.arg({ type: 'ChainRef', required: true, description: 'The chain that it is on.' }),
      address: t.arg.string({
        required: true,
        description: 'Its contract, or a Uniswap v4 pool id. In any letter case on EVM chains.',
      }),
    },
    resolve: (_, { chain, address }, context, info) =>
      findPool(readerOf(context), parseRef(chain, address, 'pool'), poolQuestions(info)),
  }),
);
