import type * as domain from '../../domain/onchain.ts';
import { builder } from '../builder.ts';
import { tokenFact } from '../onchain/facts.ts';
import { Token } from './token.ts';

const Launchpad = builder.objectRef<domain.Launchpad>('Launchpad').implement({
  description: 'How far a token that was launched on a bonding curve, as on pump.fun, is on its way to a regular pool.',
  fields: (t) => ({
    progress: t.expose('progress', {
      type: 'Decimal',
      nullable: true,
      description: 'The share of the curve that is filled, from 0 to 1. Null if unknown.',
    }),
    completed: t.exposeBoolean('completed', {
      nullable: true,
      description: 'Whether it has left the curve. Null if unknown.',
    }),
    completedAt: t.expose('completedAtMs', {
      type: 'DateTime',
      nullable: true,
      description: 'When it left the curve. Null if it has not, or that is unknown.',
    }),
    poolAddress: t.exposeString('poolAddress', {
      nullable: true,
      description: 'The pool that its liquidity moved to. Null if it has not moved, or that is unknown.',
    }),
  }),
});

builder.objectField(Token, 'launchpad', (t) =>
  t.field({
    ...tokenFact('launchpad'),
    type: Launchpad,
    description: 'GeckoTerminal only. Null if the token was not launched on a bonding curve, or that is unknown.',
  }),
);
