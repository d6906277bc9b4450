import { parsePageRequest } from '../../domain/page.ts';
import { createSwapFilter } from '../../onchain/swaps/swap-filter.ts';
import { listPoolSwaps, listSwaps } from '../../onchain/swaps/swap-lists.ts';
import { builder } from '../builder.ts';
import { connectionOf, pageArguments } from '../connection.ts';
import { readerOf } from '../onchain/reader.ts';
import { Pool } from '../pools/pool.ts';
import { Account } from '../positions/account.ts';
import { pastPricesOf } from './past-prices.ts';
import { Swap } from './swap.ts';
import { parseCriteria, swapArguments } from './swap-arguments.ts';

const SwapConnection = connectionOf(Swap, 'A page of swaps from one source, newest first, each once.');

builder.objectField(Pool, 'swaps', (t) =>
  t.field({
    type: SwapConnection,
    nullable: true,
    description:
      'Its swaps, newest first. `provenance` tells how far the source has indexed, a `TRUNCATED` warning that it ' +
      'keeps older swaps back, and `SCAN_LIMIT` that a short page is not the end. Null only with an error.',
    args: { ...swapArguments(t.arg), ...pageArguments(t.arg) },
    async resolve(pool, args, context) {
      const reader = readerOf(context);
      const request = parsePageRequest(args);
      const filter = await createSwapFilter(reader, pool, parseCriteria(args));
      const query = { pool, filter, source: args.source ?? undefined, priceAt: pastPricesOf(context) };
      return listPoolSwaps(reader, context.services.onchain.swapMemory, query, request);
    },
  }),
);

builder.objectField(Account, 'swaps', (t) =>
  t.field({
    type: SwapConnection,
    nullable: true,
    description:
      'LP Intelligence only. The Uniswap v4 swaps in transactions that it sent, newest first. A multisig or relayed ' +
      'wallet sends none itself. Null only with an error.',
    args: pageArguments(t.arg),
    resolve: (account, args, context) => listSwaps(readerOf(context), 'accountSwaps', account, parsePageRequest(args)),
  }),
);
