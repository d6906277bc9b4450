import { parseRef } from '../../domain/address.ts';
import { badInput } from '../../domain/errors.ts';
import { findPool } from '../../onchain/find.ts';
import type { SwapUpdate as Update } from '../../onchain/swaps/swap-feeds.ts';
import { noteSwap, swapProviders } from '../../onchain/swaps/swap-lists.ts';
import { builder } from '../builder.ts';
import { Provenance, Warning } from '../provenance.ts';
import '../subscription.ts';
import { readerOf } from '../onchain/reader.ts';
import { Swap } from './swap.ts';

const SwapUpdate = builder.objectRef<Update>('SwapUpdate').implement({
  description: 'One new swap.',
  fields: (t) => ({
    swap: t.expose('swap', { type: Swap, description: 'The swap itself.' }),
    provenance: t.field({
      type: [Provenance],
      description: 'The source that reported it.',
      resolve: ({ provenance }) => [provenance],
    }),
    warnings: t.field({
      type: [Warning],
      description: 'A `GAP` when swaps between the previous message and this one were missed. Mostly empty.',
      resolve: ({ warnings }) => warnings,
    }),
  }),
});

builder.subscriptionField('swaps', (t) =>
  t.field({
    type: SwapUpdate,
    description:
      "A pool's swaps from now on, in the chain's order, each once. They come in bursts, as the source is polled, " +
      'and as late as its indexer is.',
    args: {
      chain: t.arg({ type: 'ChainRef', required: true, description: 'The chain that the pool is on.' }),
      pool: t.arg.string({ required: true, description: "The pool's address, or a Uniswap v4 pool id." }),
    },
    async subscribe(_, args, { services, call }) {
      const pool = parseRef(args.chain, args.pool, 'pool');
      swapProviders(services.sources, 'poolSwaps', pool);
      if (!(await findPool(services.onchain.reader(call), pool))) {
        throw badInput(`No source knows the pool ${pool.address} on ${pool.chain.name}. \`pools\` finds pools.`);
      }
      call.signal.throwIfAborted();
      return services.onchain.subscribeToSwaps(pool);
    },
    resolve(update, _, context) {
      noteSwap(readerOf(context), update.swap, update.provenance);
      return update;
    },
  }),
);
