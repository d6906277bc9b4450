import type * as domain from '../domain/provenance.ts';
import { builder } from './builder.ts';
import { Source } from './source.ts';

export const Provenance = builder.objectRef<domain.Provenance>('Provenance').implement({
  description: 'Which source an answer came from, and how old it is.',
  fields: (t) => ({
    source: t.expose('source', { type: Source, description: 'The vendor that reported it.' }),
    fetchedAt: t.expose('fetchedAtMs', {
      type: 'DateTime',
      description: 'When the gateway asked the vendor; for an answer made of several replies, the earliest.',
    }),
    stale: t.exposeBoolean('stale', {
      description: 'True when the source could not be reached, so an expired answer was served.',
    }),
    simulated: t.exposeBoolean('simulated', { description: 'True when the sandbox invented the data.' }),
    indexedToBlock: t.expose('indexedToBlock', {
      type: 'BigInt',
      nullable: true,
      description: "The last block that the vendor's indexer has read. Null if the vendor does not say.",
    }),
    indexedAt: t.expose('indexedAtMs', {
      type: 'DateTime',
      nullable: true,
      description: "The time of the indexer's watermark. Null if the vendor does not say.",
    }),
  }),
});

export const Warning = builder.objectRef<domain.Warning>('Warning').implement({
  description: 'Something that an otherwise usable answer lacks.',
  fields: (t) => ({
    code: t.exposeString('code', {
      description:
        '`GAP`, `HISTORY_CUT`, `NOT_INDEXED`, `SOURCE_SKIPPED`, `SCAN_LIMIT`, `TRUNCATED`, `ROWS_DROPPED` or ' +
        '`INEXACT`. More may be added.',
    }),
    message: t.exposeString('message', { description: 'What is missing and why, in English.' }),
    source: t.expose('source', { type: Source, nullable: true, description: 'Null if it concerns no single source.' }),
  }),
});
