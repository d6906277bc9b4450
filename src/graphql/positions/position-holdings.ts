import * as figures from '../../onchain/positions/figures.ts';
import { builder } from '../builder.ts';
import { readerOf } from '../onchain/reader.ts';
import { Position } from './position.ts';

/** Adds `<name>0` and `<name>1` in whole tokens, and each with `Raw` in the smallest unit. */
function addAmounts(name: string, figure: figures.Figure, what: (token: string) => string, nullWhen: string): void {
  for (const side of [0, 1] as const) {
    const subject = what(`token${side}`);
    builder.objectFields(Position, (t) => ({
      [`${name}${side}`]: t.field({
        type: 'Decimal',
        nullable: true,
        description: `${subject} In whole tokens. Null if the token's decimals are unknown, or ${nullWhen}.`,
        async resolve(position, _, context) {
          const reader = readerOf(context);
          const raw = (await figure(reader, position))?.[side];
          return raw === undefined ? null : figures.inWholeTokens(reader, position, side, raw);
        },
      }),
      [`${name}${side}Raw`]: t.field({
        type: 'BigInt',
        nullable: true,
        description: `${subject} In the token's smallest unit. Null ${nullWhen}.`,
        resolve: async (position, _, context) => (await figure(readerOf(context), position))?.[side],
      }),
    }));
  }
}

function addValue(name: string, figure: figures.Figure, what: string): void {
  builder.objectField(Position, name, (t) =>
    t.field({
      type: 'Decimal',
      nullable: true,
      description: `${what} In US dollars at present prices. Null when those amounts are, or if no source prices a token among them.`,
      resolve: (position, _, context) => figures.inUsd(readerOf(context), position, figure),
    }),
  );
}

builder.objectField(Position, 'liquidity', (t) =>
  t.field({
    type: 'BigInt',
    nullable: true,
    description: "Its size in Uniswap's unit of liquidity; 0 once emptied. Null if the source does not report it.",
    resolve: (position, _, context) => position.liquidity ?? figures.liquidityOf(readerOf(context), position),
  }),
);

const WITHOUT_HISTORY =
  'on v4, whose logs do not hold the amounts, and with an error where the node cannot give the whole history';

addAmounts(
  'amount',
  figures.held,
  (token) => `The ${token} that withdrawing it now would pay, fees aside.`,
  "if its liquidity or the pool's price is unknown",
);
addAmounts(
  'collectable',
  figures.collectable,
  (token) =>
    `RPC only. The ${token} that collecting would pay now: fees, and on v3 what was withdrawn but not collected.`,
  'from another source',
);
addAmounts(
  'deposited',
  figures.deposited,
  (token) => `RPC only. All the ${token} that was ever put into it.`,
  WITHOUT_HISTORY,
);
addAmounts(
  'withdrawn',
  figures.withdrawn,
  (token) => `RPC only. All the ${token} that was ever taken out of its range, collected or not, without fees.`,
  WITHOUT_HISTORY,
);
addAmounts(
  'feesEarned',
  figures.feesEarned,
  (token) =>
    `The ${token} that it has earned in fees, collected or not: on v3 from RPC, up to now, and on v4 from LP ` +
    'Intelligence, up to the last change of its liquidity.',
  'on v4 where LP Intelligence is off or reports no fees for it, and on v3 with an error where the node cannot give all of its logs',
);

addValue('valueUsd', figures.held, 'What `amount0` and `amount1` are worth, fees aside.');
addValue('collectableUsd', figures.collectable, 'RPC only. What `collectable0` and `collectable1` are worth.');
addValue(
  'gainOverHoldingUsd',
  figures.gainOverHolding,
  'RPC only, on v3. Its amounts, withdrawals and fees earned, less its deposits: negative when keeping the tokens would ' +
    'have been better. Gas is not counted.',
);
