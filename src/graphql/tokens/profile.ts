import type * as research from '../../sources/shared/capabilities/token-research.ts';
import { builder } from '../builder.ts';
import { Provenance } from '../provenance.ts';
import { Presentation } from './presentation.ts';
import { type Reported, researcher } from './research.ts';
import { Token } from './token.ts';

const TokenProfile = builder.objectRef<Reported<research.TokenProfile>>('TokenProfile').implement({
  description: "A token contract's links, and the source's view of its risks.",
  interfaces: [Presentation],
  fields: (t) => ({
    discordUrl: t.expose('discordUrl', {
      type: 'String',
      nullable: true,
      description: 'An HTTP or HTTPS address. Null if unknown.',
    }),
    trustScore: t.expose('trustScore', {
      type: 'Decimal',
      nullable: true,
      description: "The source's own rating, from 0 to 100. Null if it has none.",
    }),
    verified: t.expose('verified', {
      type: 'Boolean',
      nullable: true,
      description: "Whether the source has checked the project's details. Null if unknown.",
    }),
    holderCount: t.expose('holderCount', {
      type: 'Int',
      nullable: true,
      description: 'How many accounts hold it. Null if unknown.',
    }),
    top10Share: t.expose('top10Share', {
      type: 'Decimal',
      nullable: true,
      description: 'The fraction of the supply that the ten largest holders have. Null if unknown.',
    }),
    mintable: t.expose('mintable', {
      type: 'Boolean',
      nullable: true,
      description: 'Whether an authority can still mint more. Null if unknown.',
    }),
    freezable: t.expose('freezable', {
      type: 'Boolean',
      nullable: true,
      description: 'Whether an authority can freeze balances. Null if unknown.',
    }),
    honeypot: t.expose('honeypot', {
      type: 'Boolean',
      nullable: true,
      description:
        'Whether the source found that it can be bought but not sold. Null means no verdict, not that it is safe.',
    }),
    provenance: t.field({
      type: [Provenance],
      description: 'The source of this answer.',
      resolve: ({ provenance }) => [provenance],
    }),
  }),
});

const findProfile = researcher({
  what: 'token profiles',
  candidates: ['GECKOTERMINAL'],
  providers: (sources) => sources.offering('tokenProfile'),
});

builder.objectField(Token, 'profile', (t) =>
  t.field({
    type: TokenProfile,
    nullable: true,
    description: 'Links, description and risk signals. Costs one vendor call a token. Null if no source has any.',
    resolve: (token, _, context) => findProfile(token, context),
  }),
);
