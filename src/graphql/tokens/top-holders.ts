import { badInput } from '../../domain/errors.ts';
import { type Holder, MAX_HOLDERS, type TopHolders } from '../../sources/shared/capabilities/token-research.ts';
import { builder } from '../builder.ts';
import { Account } from '../positions/account.ts';
import { Provenance, Warning } from '../provenance.ts';
import { type Reported, researcher } from './research.ts';
import { Token } from './token.ts';

const DEFAULT_HOLDERS = 10;

const TokenHolder = builder.objectRef<Holder>('TokenHolder').implement({
  description: "An account's balance of a token, and how its trades in it have fared.",
  fields: (t) => ({
    rank: t.expose('rank', { type: 'Int', description: '1 is the largest holder.' }),
    account: t.expose('account', { type: Account, description: 'Who holds it.' }),
    label: t.expose('label', {
      type: 'String',
      nullable: true,
      description: "The source's name for the account. Null if it has none.",
    }),
    amount: t.expose('amount', { type: 'Decimal', nullable: true, description: 'In whole tokens. Null if unknown.' }),
    share: t.expose('share', {
      type: 'Decimal',
      nullable: true,
      description: 'A fraction of the total supply: 0.14 is 14 %. Null if unknown.',
    }),
    valueUsd: t.expose('valueUsd', {
      type: 'Decimal',
      nullable: true,
      description: 'What the balance is worth, in US dollars. Null if unknown.',
    }),
    averageBuyPriceUsd: t.expose('averageBuyPriceUsd', {
      type: 'Decimal',
      nullable: true,
      description: 'In US dollars a token. Null where the source has not worked it out.',
    }),
    buys: t.expose('buys', {
      type: 'Int',
      nullable: true,
      description: 'How often it bought. Null where the source has not worked it out.',
    }),
    sells: t.expose('sells', {
      type: 'Int',
      nullable: true,
      description: 'How often it sold. Null where the source has not worked it out.',
    }),
    realizedPnlUsd: t.expose('realizedPnlUsd', {
      type: 'Decimal',
      nullable: true,
      description:
        'Profit on what it sold, in US dollars; negative for a loss. Null where the source has not worked it out.',
    }),
    unrealizedPnlUsd: t.expose('unrealizedPnlUsd', {
      type: 'Decimal',
      nullable: true,
      description:
        'Profit on what it still holds, in US dollars; negative for a loss. Null where the source has not worked it out.',
    }),
    realizedPnlReported: t.expose('realizedPnlReported', {
      type: 'Decimal',
      nullable: true,
      description:
        "The source's relative figure for `realizedPnlUsd`, unchanged: it does not say whether 1 is 1 % or 100 %. Null where the source has not worked it out.",
    }),
    unrealizedPnlReported: t.expose('unrealizedPnlReported', {
      type: 'Decimal',
      nullable: true,
      description:
        'The same for `unrealizedPnlUsd`, on the same unstated scale. Null where the source has not worked it out.',
    }),
    explorerUrl: t.expose('explorerUrl', {
      type: 'String',
      nullable: true,
      description: "The account's page at a block explorer. Null if unknown.",
    }),
  }),
});

const TokenHolders = builder.objectRef<Reported<TopHolders>>('TokenHolders').implement({
  description: 'The largest holders of a token. No source pages beyond them.',
  fields: (t) => ({
    nodes: t.field({ type: [TokenHolder], description: 'Largest first.', resolve: ({ holders }) => holders }),
    updatedAt: t.expose('updatedAtMs', {
      type: 'DateTime',
      nullable: true,
      description: 'When the source took the balances. Null if unknown.',
    }),
    provenance: t.field({
      type: [Provenance],
      description: 'The source of this answer.',
      resolve: ({ provenance }) => [provenance],
    }),
    warnings: t.field({
      type: [Warning],
      description: 'What the list lacks. Empty when it is whole.',
      resolve: ({ warnings }) => warnings,
    }),
  }),
});

const findHolders = researcher({
  what: 'top holders (from GeckoTerminal only with GECKOTERMINAL_PLAN=paid)',
  candidates: ['KLINE', 'GECKOTERMINAL'],
  providers: (sources) => sources.offering('topHolders'),
});

builder.objectField(Token, 'topHolders', (t) =>
  t.field({
    type: TokenHolders,
    nullable: true,
    description: 'Costs one vendor call a token. Null if no source has the holders of this token or chain.',
    args: {
      first: t.arg.int({
        description: `How many: ${DEFAULT_HOLDERS} if left out, ${MAX_HOLDERS} at most. Solana has 40.`,
      }),
    },
    async resolve(token, args, context) {
      const first = args.first ?? DEFAULT_HOLDERS;
      if (first < 0 || first > MAX_HOLDERS) throw badInput(`\`first\` must be from 0 to ${MAX_HOLDERS}, not ${first}.`);
      const found = await findHolders(token, context);
      return found && { ...found, holders: found.holders.slice(0, first) };
    },
  }),
);
