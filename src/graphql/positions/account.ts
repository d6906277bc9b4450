import { type OnchainRef, parseRef, refKey } from '../../domain/address.ts';
import { builder } from '../builder.ts';
import { implementNode } from '../node-type.ts';
import { Chain } from '../onchain/chain.ts';
import { parseRefKey } from '../onchain/node-key.ts';

export const Account = builder.objectRef<OnchainRef>('Account');

implementNode(Account, {
  description: 'A wallet or contract on one chain.',
  id: { resolve: refKey },
  loadOne: (key) => parseRefKey(key, 'account'),
  fields: (t) => ({
    chain: t.expose('chain', { type: Chain, description: 'The chain that it is on.' }),
    address: t.exposeString('address', { description: 'In lower case on EVM chains; elsewhere its case is kept.' }),
  }),
});

builder.queryField('account', (t) =>
  t.field({
    type: Account,
    nullable: true,
    description: 'The account at an address. Every well-formed address is one, so this is null only with an error.',
    args: {
      chain: t.arg({ type: 'ChainRef', required: true, description: 'The chain that it is on.' }),
      address: t.arg.string({ required: true, description: 'In any letter case on EVM chains.' }),
    },
    resolve: (_, { chain, address }) => parseRef(chain, address, 'account'),
  }),
);
