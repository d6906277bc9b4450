import type * as research from '../../sources/shared/capabilities/token-research.ts';
import { builder } from '../builder.ts';
import { Provenance } from '../provenance.ts';
import { Presentation } from './presentation.ts';
import { type Reported, researcher } from './research.ts';
import { Token } from './token.ts';

const TrustScores = builder.objectRef<research.TrustScores>('TrustScores').implement({
  description: 'The parts of `trustScore`, each from 0 to 100. A part is null if the source has not rated it.',
  fields: (t) => {
    const score = { type: 'Decimal', nullable: true } as const;
    return {
      pool: t.expose('pool', { ...score, description: 'For its pools.' }),
      transactions: t.expose('transactions', { ...score, description: 'For its trading.' }),
      creation: t.expose('creation', { ...score, description: 'For how and when it was made.' }),
      info: t.expose('info', { ...score, description: 'For what the project has published.' }),
      holders: t.expose('holders', { ...score, description: 'For how its supply is spread.' }),
    };
  },
});

const HolderBand = builder.objectRef<research.HolderBand>('HolderBand').implement({
  description: 'What a run of holders, ranked by balance, has of the supply.',
  fields: (t) => ({
    fromRank: t.exposeInt('fromRank', { description: '1 is the largest holder.' }),
    toRank: t.exposeInt('toRank', { nullable: true, description: 'Inclusive. Null for all the rest.' }),
    share: t.expose('share', { type: 'Decimal', description: 'A fraction of the supply: 0.14 is 14 %.' }),
  }),
});

const TokenProfile = builder.objectRef<Reported<research.TokenProfile>>('TokenProfile').implement({
  description: "A token contract's links, and the source's view of its risks.",
  interfaces: [Presentation],
  fields: (t) => ({
    discordUrl: t.expose('discordUrl', {
      type: 'String',
      nullable: true,
      description: 'An HTTP or HTTPS address. Null if unknown.',
    }),
    farcasterUrl: t.exposeString('farcasterUrl', {
      nullable: true,
      description: 'An HTTP or HTTPS address. Null if unknown.',
    }),
    zoraUrl: t.exposeString('zoraUrl', { nullable: true, description: 'An HTTP or HTTPS address. Null if unknown.' }),
    bannerUrl: t.exposeString('bannerUrl', {
      nullable: true,
      description: 'The HTTP or HTTPS address of a wide image. Null if unknown.',
    }),
    trustScores: t.expose('trustScores', {
      type: TrustScores,
      nullable: true,
      description: 'The parts of `trustScore`. Null if the source gives none.',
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
    holderBands: t.field({
      type: [HolderBand],
      description: 'How the supply is spread, largest holders first. Empty if unknown.',
      resolve: ({ holderBands }) => holderBands ?? [],
    }),
    holdersUpdatedAt: t.expose('holdersUpdatedAtMs', {
      type: 'DateTime',
      nullable: true,
      description: 'When the source counted the holders. Null if unknown.',
    }),
    developerAddress: t.exposeString('developerAddress', {
      nullable: true,
      description: 'The account that made the token. Null if unknown.',
    }),
    developerShare: t.expose('developerShare', {
      type: 'Decimal',
      nullable: true,
      description: 'The fraction of the supply which that account holds. Null if unknown.',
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
    description:
      'GeckoTerminal only. Links, description and risk signals. Costs one vendor call a token. Null if it has none.',
    resolve: (token, _, context) => findProfile(token, context),
  }),
);
