import type * as domain from '../../domain/onchain.ts';
import { onChain, unavailable } from '../../onchain/lists/providers.ts';
import { CHAIN_PROTOCOL_SOURCES } from '../../sources/onchain-order.ts';
import { builder } from '../builder.ts';
import { Chain } from '../onchain/chain.ts';
import { Protocol } from './protocol.ts';

builder.objectField(Chain, 'protocols', (t) =>
  t.field({
    type: [Protocol],
    nullable: true,
    description:
      'GeckoTerminal only. The exchanges on this chain, whose slugs `pools` takes as `protocols`. It costs a request ' +
      'or two for each chain. Null only with an error.',
    async resolve(chain, _, { services: { sources }, call }): Promise<domain.Protocol[]> {
      const refusal = unavailable(sources, onChain('a list of exchanges', chain), CHAIN_PROTOCOL_SOURCES, chain);
      if (refusal) throw refusal;
      const provider = sources.offering('pools').find(({ source }) => CHAIN_PROTOCOL_SOURCES.includes(source));
      const value = (await provider?.capability.protocols?.(chain, call)) ?? [];
      return [...new Map(value.map((protocol) => [protocol.slug, protocol])).values()];
    },
  }),
);
