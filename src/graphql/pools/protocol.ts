import type * as domain from '../../domain/onchain.ts';
import { builder } from '../builder.ts';

export const Protocol = builder.objectRef<domain.Protocol>('Protocol').implement({
  description: 'A decentralised exchange, in one version.',
  fields: (t) => ({
    slug: t.exposeString('slug', {
      description:
        'In kebab case, such as `uniswap-v3`, and the same on every chain. Spellings that vendors are known to use ' +
        'for one exchange become one slug.',
    }),
    name: t.exposeString('name', {
      nullable: true,
      description: 'Its name for people. Null if the source gives none.',
    }),
    url: t.exposeString('url', { nullable: true, description: 'Its website. Null if the source gives none.' }),
    logoUrl: t.exposeString('logoUrl', {
      nullable: true,
      description: 'The HTTP or HTTPS address of its logo. Null if the source gives none.',
    }),
  }),
});
