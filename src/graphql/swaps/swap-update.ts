import { parseRef } from '../../domain/address.ts';
import { badInput } from '../../domain/errors.ts';
import { findPool } from '../../onchain/find.ts';
import type { SwapTest, SwapUpdate as Update } from '../../onchain/swaps/swap-audience.ts';
import { createSwapFilter, type SwapFilter } from '../../onchain/swaps/swap-filter.ts';
import { noteSwap, swapProviders } from '../../onchain/swaps/swap-lists.ts';
import { builder } from '../builder.ts';
import type { Services } from '../context.ts';
import { Provenance, Warning } from '../provenance.ts';
import '../subscription.ts';
import { readerOf } from '../onchain/reader.ts';
import { createPastPrices } from './past-prices.ts';
import { Swap } from './swap.ts';
import { parseCriteria, swapArguments } from './swap-arguments.ts';

/** It works for all subscribers with this filter, and so reads afresh for each poll. */
function sharedTest(services: Services, filter: SwapFilter): SwapTest {
  return async (swaps, provenance, call) => {
    const reader = services.onchain.reader(call);
    const priceAt = createPastPrices(services, reader);
    for (const swap of swaps) noteSwap(reader, swap, provenance);
    return Promise.all(swaps.map((swap) => filter.test(reader, priceAt, swap).catch(() => undefined)));
  };
}

const SwapUpdate = builder.objectRef<Update>('SwapUpdate').implement({
  description: 'One new swap, or with `removals: true` one that the chain has dropped.',
  fields: (t) => ({
    swap: t.expose('swap', { type: Swap, description: 'The swap itself.' }),
    removed: t.exposeBoolean('removed', {
      description:
        'True only with `removals: true`: the chain has dropped this swap, which was sent earlier, and `Pool.swaps` ' +
        'forgets it. If its transaction returns in another block, that is a new message.',
    }),
    provenance: t.field({
      type: [Provenance],
      description: 'The source that reported it.',
      resolve: ({ provenance }) => [provenance],
    }),
    warnings: t.field({
      type: [Warning],
      description: 'What is missing between the previous message and this one, such as a `GAP`. Mostly empty.',
      resolve: ({ warnings }) => warnings,
    }),
  }),
});

builder.subscriptionField('swaps', (t) =>
  t.field({
    type: SwapUpdate,
    description:
      "A pool's swaps from now on, each once. They come in bursts, as the source is polled, and in the chain's " +
      'order, except for those that replace the swaps of a dropped block or that the source indexes late.',
    args: {
      chain: t.arg({ type: 'ChainRef', required: true, description: 'The chain that the pool is on.' }),
      pool: t.arg.string({ required: true, description: "The pool's address, or a Uniswap v4 pool id." }),
      removals: t.arg.boolean({
        defaultValue: false,
        description: 'Send a swap again, with `removed: true`, when a reorganisation of the chain drops it.',
      }),
      ...swapArguments(t.arg),
    },
    async subscribe(_, args, { services, call }) {
      const pool = parseRef(args.chain, args.pool, 'pool');
      const criteria = parseCriteria(args);
      const source = args.source ?? undefined;
      const { swapFeeds } = services.onchain;
      const reader = services.onchain.reader(call);
      swapProviders(services.sources, 'poolSwaps', pool, source);
      if (!swapFeeds.isWatched(pool, source) && !(await findPool(reader, pool))) {
        throw badInput(`No source knows the pool ${pool.address} on ${pool.chain.name}. \`pools\` finds pools.`);
      }
      const filter = await createSwapFilter(reader, pool, criteria);
      call.signal.throwIfAborted();
      return swapFeeds.subscribe(pool, {
        caller: call.caller,
        source,
        removals: args.removals ?? false,
        filter: filter && { name: filter.name, test: sharedTest(services, filter) },
      });
    },
    resolve(update, _, context) {
      noteSwap(readerOf(context), update.swap, update.provenance);
      return update;
    },
  }),
);
