import type { Presentation as PresentationFacts } from '../../sources/shared/capabilities/token-research.ts';
import { builder } from '../builder.ts';

export const Presentation = builder.interfaceRef<PresentationFacts>('ProjectInfo');

Presentation.implement({
  description: 'What a project says about itself. Anyone may have written it, so show it as text and never as markup.',
  fields: (t) => ({
    description: t.expose('description', {
      type: 'String',
      nullable: true,
      description: 'In English, cut at 4,000 characters. Null if there is none.',
    }),
    categories: t.stringList({
      description: 'The sectors that the source files it under.',
      resolve: ({ categories }) => categories,
    }),
    websites: t.stringList({ description: 'HTTP or HTTPS addresses.', resolve: ({ websites }) => websites }),
    twitterHandle: t.expose('twitterHandle', {
      type: 'String',
      nullable: true,
      description: 'Its name on X. Null if unknown.',
    }),
    telegramHandle: t.expose('telegramHandle', {
      type: 'String',
      nullable: true,
      description: 'Its channel on Telegram. Null if unknown.',
    }),
  }),
});
