import { refKey } from '../../domain/address.ts';
import { badInput, quoted } from '../../domain/errors.ts';
import { andThen } from '../../domain/eventually.ts';
import { POSITION_PROTOCOLS } from '../../domain/position.ts';
import { protocolSlug } from '../../domain/protocols.ts';
import { isFullRange, isInRange } from '../../domain/uniswap/ticks.ts';
import { findPosition, refetchPosition } from '../../onchain/positions/find.ts';
import { asIndexed } from '../../onchain/positions/indexed.ts';
import type { Position as PositionRow } from '../../onchain/positions/position.ts';
import { builder } from '../builder.ts';
import { implementNode } from '../node-type.ts';
import { parseRefKey } from '../onchain/node-key.ts';
import { readerOf } from '../onchain/reader.ts';
import { Pool } from '../pools/pool.ts';
import { Provenance } from '../provenance.ts';
import { priceAtBound } from './tick-price.ts';

export const Position = builder.objectRef<PositionRow>('Position');

implementNode(Position, {
  description:
    'Liquidity placed between two prices in a Uniswap v3 or v4 pool. Its id holds its account, so it is listed ' +
    'under a new one when it changes hands.',
  id: { resolve: ({ account, key }) => `${refKey(account)}/${key}` },
  loadOne(id, context) {
    const [, account = '', key = ''] = /^([^/]+)\/(.+)$/s.exec(id) ?? [];
    return refetchPosition(readerOf(context), parseRefKey(account, 'account', 'position'), key);
  },
  fields: (t) => ({
    pool: t.expose('pool', {
      type: Pool,
      nullable: true,
      description:
        "The pool that it is in. From RPC, its tick and price are of the position's block. Null only with an error.",
    }),
    owner: t.exposeString('owner', {
      nullable: true,
      description: 'Who holds it: for a staked one, the staking contract. Null if the source does not say.',
    }),
    initiator: t.string({
      nullable: true,
      description:
        'LP Intelligence only. Who sent the transactions that changed its liquidity. Null if it does not say, ' +
        'or does not list the position for this account.',
      resolve: async (position, _, context) => (await asIndexed(readerOf(context), position))?.initiator,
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
    priceLower: t.field(priceAtBound('tickLower')),
    priceUpper: t.field(priceAtBound('tickUpper')),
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
    createdAt: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'When it was made. Null if the source does not say, or cannot search back so far.',
      resolve: (position) => position.createdAtMs ?? position.readCreatedAtMs?.(),
    }),
    createdBlock: t.field({
      type: 'BigInt',
      nullable: true,
      description: 'The number of the block that made it. Null when `createdAt` is.',
      resolve: (position) => position.createdBlock ?? position.readCreatedBlock?.(),
    }),
    provenance: t.field({
      type: [Provenance],
      description:
        'The source that reported it. From RPC, its amounts are as of the block `indexedToBlock`, except the fees ' +
        'earned on v4, which LP Intelligence adds. The prices ' +
        "behind its dollar values are its tokens', which have their own.",
      resolve: ({ provenance }) => [provenance],
    }),
  }),
});

builder.queryField('position', (t) =>
  t.field({
    type: Position,
    nullable: true,
    description: 'RPC only. One position by its NFT, whoever holds it. Null if it was never minted, or has been burnt.',
    args: {
      chain: t.arg({ type: 'ChainRef', required: true, description: 'The chain that it is on.' }),
      protocol: t.arg.string({
        required: true,
        description: '`uniswap-v3` or `uniswap-v4`, which count their NFTs apart.',
      }),
      tokenId: t.arg({ type: 'BigInt', required: true, description: "The NFT's number." }),
    },
    resolve(_, { chain, tokenId, ...args }, context) {
      const protocol = POSITION_PROTOCOLS.find((slug) => slug === protocolSlug(args.protocol));
      if (!protocol)
        throw badInput(`\`protocol\` must be ${POSITION_PROTOCOLS.join(' or ')}, not ${quoted(args.protocol)}.`);
      if (tokenId !== BigInt.asUintN(256, tokenId)) throw badInput('`tokenId` must be from 0 to 2^256 - 1.');
      return findPosition(readerOf(context), { chain, protocol, tokenId });
    },
  }),
);
