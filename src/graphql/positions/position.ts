import { refKey } from '../../domain/address.ts';
import type { Decimal } from '../../domain/decimal.ts';
import { parsePageRequest } from '../../domain/page.ts';
import { priceFromTick } from '../../domain/uniswap/prices.ts';
import { isFullRange, isInRange } from '../../domain/uniswap/ticks.ts';
import { andThen, type Eventually } from '../../onchain/eventually.ts';
import { poolDecimals } from '../../onchain/pool-state.ts';
import {
  findPosition,
  listPositions,
  type PositionPage,
  type Position as PositionRow,
} from '../../onchain/positions.ts';
import { builder } from '../builder.ts';
import { connectionOf, pageArguments } from '../connection.ts';
import type { Context } from '../context.ts';
import { parseRefKey } from '../onchain/node-key.ts';
import { readerOf } from '../onchain/reader.ts';
import { Pool } from '../pools/pool.ts';
import { Account } from './account.ts';

function priceAt({ pool }: PositionRow, tick: number, context: Context): Eventually<Decimal | null> {
  return andThen(poolDecimals(readerOf(context), pool), (decimals) => decimals && priceFromTick(tick, ...decimals));
}

export const Position = builder.objectRef<PositionRow>('Position');

builder.node(Position, {
  description:
    "Liquidity placed between two prices in a Uniswap v4 pool. It is found again through its account's list, so " +
    'it gets a new id when it changes hands.',
  id: { resolve: ({ account, key }) => `${refKey(account)}/${key}` },
  loadOne(id, context) {
    const [, account = '', key = ''] = /^([^/]+)\/(.+)$/s.exec(id) ?? [];
    return findPosition(readerOf(context), parseRefKey(account, 'account', 'position'), key);
  },
  fields: (t) => ({
    pool: t.expose('pool', {
      type: Pool,
      nullable: true,
      description: 'The pool that it is in. Null only with an error.',
    }),
    owner: t.exposeString('owner', { nullable: true, description: 'Who holds it. Null if the source does not say.' }),
    initiator: t.exposeString('initiator', {
      nullable: true,
      description: 'Who sent the transactions that changed its liquidity. Null if the source does not say.',
    }),
    positionManager: t.exposeString('positionManager', {
      nullable: true,
      description: "Its NFT's contract. Null if the source does not say.",
    }),
    tokenId: t.expose('tokenId', {
      type: 'BigInt',
      nullable: true,
      description: "Its NFT's number. Null if it has no NFT, or the source does not say.",
    }),
    salt: t.exposeString('salt', {
      nullable: true,
      description:
        "What tells an owner's positions with one range apart inside the pool. Null if the source does not say.",
    }),
    tickLower: t.exposeInt('tickLower', { description: 'The lowest tick in its range.' }),
    tickUpper: t.exposeInt('tickUpper', { description: 'The first tick above its range.' }),
    priceLower: t.field({
      type: 'Decimal',
      nullable: true,
      description: "Whole token1 per whole token0 at `tickLower`. Null if a token's decimals are unknown.",
      resolve: (position, _, context) => priceAt(position, position.tickLower, context),
    }),
    priceUpper: t.field({
      type: 'Decimal',
      nullable: true,
      description: "Whole token1 per whole token0 at `tickUpper`. Null if a token's decimals are unknown.",
      resolve: (position, _, context) => priceAt(position, position.tickUpper, context),
    }),
    fullRange: t.boolean({
      nullable: true,
      description: "Whether its range is the widest that the pool allows. Null if the pool's tick spacing is unknown.",
      resolve: ({ pool, tickLower, tickUpper }, _, context) =>
        andThen(readerOf(context).pools.read(pool, 'tickSpacing'), (spacing) =>
          spacing === null ? null : isFullRange(tickLower, tickUpper, spacing),
        ),
    }),
    inRange: t.boolean({
      nullable: true,
      description:
        "Whether the pool's present tick is in its range, where it earns fees. Null if no source knows the tick.",
      resolve: ({ pool, tickLower, tickUpper }, _, context) =>
        andThen(readerOf(context).pools.read(pool, 'tick'), (tick) =>
          tick === null ? null : isInRange(tick, tickLower, tickUpper),
        ),
    }),
    createdAt: t.expose('createdAtMs', {
      type: 'DateTime',
      nullable: true,
      description: 'When it was made. Null if the source does not say.',
    }),
    createdBlock: t.expose('createdBlock', {
      type: 'BigInt',
      nullable: true,
      description: 'The number of the block that made it. Null if the source does not say.',
    }),
  }),
});

const PositionMatch = builder.enumType('PositionMatch', {
  description: "What makes a position an account's. It depends on the deployment that the operator uses.",
  values: {
    OWNER: { description: "The account holds the position's NFT now." },
    INITIATOR: {
      description:
        'The account changed its liquidity in a transaction of its own. Someone else may hold it, ' +
        "and `liquidity` is the sum of this account's changes.",
    },
  } as const,
});

const PositionConnection = connectionOf<PositionRow, PositionPage>(
  Position,
  "A page of an account's positions, newest first, each once.",
);

builder.objectField(PositionConnection, 'matchedBy', (t) =>
  t.expose('matchedBy', { type: PositionMatch, description: "In which sense these positions are the account's." }),
);

builder.objectField(Account, 'positions', (t) =>
  t.field({
    type: PositionConnection,
    nullable: true,
    description:
      'Its Uniswap v4 positions, newest first, emptied ones among them. Read `matchedBy` before showing them as its ' +
      'holdings. Null only with an error.',
    args: pageArguments(t.arg),
    resolve: (account, args, context) => listPositions(readerOf(context), account, parsePageRequest(args)),
  }),
);
