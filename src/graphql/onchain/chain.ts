import { CHAINS, type Chain as ChainFacts } from '../../domain/chains.ts';
import type { SourceName } from '../../domain/source-name.ts';
import { builder } from '../builder.ts';
import { perContext } from '../context.ts';
import { implementNode } from '../node-type.ts';
import { Source } from '../source.ts';
import { foreignId } from './node-key.ts';

const coverageOf = perContext(
  ({ services, call }): Promise<{ source: SourceName; chains: readonly ChainFacts[] }[]> =>
    Promise.all(
      services.sources
        .offering('chains')
        .map(async ({ source, capability }) => ({ source, chains: await capability(call) })),
    ),
);

export const Chain = builder.objectRef<ChainFacts>('Chain');

implementNode(Chain, {
  description: 'A blockchain, under one name whatever each vendor calls it.',
  id: { resolve: ({ slug }) => slug },
  loadOne(slug) {
    const chain = CHAINS.find((entry) => entry.slug === slug);
    if (!chain) throw foreignId('chain');
    return chain;
  },
  fields: (t) => ({
    slug: t.exposeString('slug', { description: 'Its name in `chain` arguments and market symbols, such as `base`.' }),
    name: t.exposeString('name', { description: 'Its name for people.' }),
    evmChainId: t.exposeInt('evmChainId', {
      nullable: true,
      description: 'The EIP-155 id. Null if it is no EVM chain.',
    }),
    explorerUrl: t.exposeString('explorerUrl', {
      nullable: true,
      description: "A block explorer's address, without a trailing slash. Null if the gateway knows none.",
    }),
    sources: t.field({
      type: [Source],
      nullable: true,
      description: 'The enabled sources that have on-chain data for it. Null only with an error.',
      async resolve(chain, _, context) {
        const coverage = await coverageOf(context);
        return coverage
          .filter(({ chains }) => chains.some(({ slug }) => slug === chain.slug))
          .map(({ source }) => source);
      },
    }),
  }),
});

builder.queryField('chains', (t) =>
  t.field({
    type: [Chain],
    description: 'Every chain that the gateway can name. `sources` tells which of them it has data for.',
    resolve: () => CHAINS,
  }),
);
