import { parsePageRequest } from '../../domain/page.ts';
import { listPositions, type PositionPage } from '../../onchain/positions/lists.ts';
import type { Position as PositionRow } from '../../onchain/positions/position.ts';
import { builder } from '../builder.ts';
import { connectionOf, pageArguments } from '../connection.ts';
import { readerOf } from '../onchain/reader.ts';
import { Source } from '../source.ts';
import { Account } from './account.ts';
import { Position } from './position.ts';

const PositionMatch = builder.enumType('PositionMatch', {
  description: "What makes a position an account's. It depends on the source.",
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
  "A page of an account's positions from one source, each once.",
);

builder.objectField(PositionConnection, 'matchedBy', (t) =>
  t.expose('matchedBy', { type: PositionMatch, description: "In which sense these positions are the account's." }),
);

builder.objectField(Account, 'positions', (t) =>
  t.field({
    type: PositionConnection,
    nullable: true,
    description:
      'Its Uniswap positions, emptied ones among them: those of v4, newest first, and then those of v3. Read `warnings` ' +
      'and `matchedBy` before showing them as all of its holdings. Null only with an error.',
    args: {
      ...pageArguments(t.arg),
      source: t.arg({
        type: Source,
        description: '`RPC` or `LP_INTELLIGENCE`, which has only v4. If left out, the first of them that answers.',
      }),
      open: t.arg.boolean({
        description:
          'True leaves out those with no liquidity and nothing to collect. False is the same as leaving it out: it lists ' +
          'all positions, not only the emptied ones.',
      }),
    },
    resolve(account, { source, open, ...page }, context) {
      const filter = { source: source ?? undefined, open: open ?? false };
      return listPositions(readerOf(context), account, filter, parsePageRequest(page));
    },
  }),
);
