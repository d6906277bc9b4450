import { badInput } from '../../domain/errors.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import type { LiquidityRange as RangeFacts } from '../../domain/position.ts';
import { readDepth } from '../../onchain/positions/find.ts';
import { builder } from '../builder.ts';
import { readerOf } from '../onchain/reader.ts';
import { Pool } from '../pools/pool.ts';
import { priceAtBound } from './tick-price.ts';

const DEFAULT_AROUND = 50;
const MAX_AROUND = 500;

const LiquidityRange = builder.objectRef<RangeFacts & { readonly pool: PoolFacts }>('LiquidityRange').implement({
  description: 'A stretch between two neighbouring ticks at which some position begins or ends.',
  fields: (t) => ({
    tickLower: t.exposeInt('tickLower', { description: 'The lowest tick in it.' }),
    tickUpper: t.exposeInt('tickUpper', { description: 'The first tick above it.' }),
    liquidity: t.expose('liquidity', {
      type: 'BigInt',
      description: "The sum of the positions that span it, in Uniswap's unit of liquidity. 0 between positions.",
    }),
    priceLower: t.field(priceAtBound('tickLower')),
    priceUpper: t.field(priceAtBound('tickUpper')),
  }),
});

builder.objectField(Pool, 'depth', (t) =>
  t.field({
    type: [LiquidityRange],
    nullable: true,
    description:
      'RPC only. How its liquidity is spread over prices at one block, lowest first: the stretch that holds the present ' +
      'tick, and those on either side of it. Empty for a pool without positions. Null unless it is a Uniswap v3 or v4 pool.',
    args: {
      around: t.arg.int({
        defaultValue: DEFAULT_AROUND,
        description: `The most stretches on each side, up to ${MAX_AROUND}.`,
      }),
    },
    async resolve(pool, args, context) {
      const around = args.around ?? DEFAULT_AROUND;
      if (around < 0 || around > MAX_AROUND)
        throw badInput(`\`around\` must be from 0 to ${MAX_AROUND}, not ${around}.`);
      return (await readDepth(readerOf(context), pool, around))?.map((range) => ({ ...range, pool }));
    },
  }),
);
