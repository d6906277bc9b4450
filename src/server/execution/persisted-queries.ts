import type { GraphQLParams } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { badInput, GatewayError } from '../../domain/errors.ts';
import { sha256 } from '../auth/keys/api-key.ts';
import type { GatewayPlugin, Operation } from './operation.ts';

const STORED_QUERIES = 5000;
const STORED_CHARACTERS = 4 * 2 ** 20;

const Reference = z.object({ version: z.literal(1), sha256Hash: z.string().regex(/^[\da-f]{64}$/) });

export interface PersistedQueries extends GatewayPlugin {
  /** The text that these parameters hold or refer to, if it is known. */
  textOf(params: GraphQLParams): string | undefined;
}

/** Automatic persisted queries: a client sends a query's hash, and its text only when the gateway does not have it. */
export function usePersistedQueries(): PersistedQueries {
  const texts = new LRUCache<string, string>({
    max: STORED_QUERIES,
    maxSize: STORED_CHARACTERS,
    sizeCalculation: (text) => text.length,
  });
  const offered = new WeakMap<Operation, [hash: string, query: string]>();
  const textOf: PersistedQueries['textOf'] = ({ query, extensions }) =>
    query || texts.get(extensions?.persistedQuery?.sha256Hash);

  return {
    textOf,
    onParams({ params, setParams, context }) {
      const reference = params?.extensions?.persistedQuery;
      if (reference === undefined || reference === null) return;
      const hash = Reference.safeParse(reference).data?.sha256Hash;
      if (!hash) throw badInput('`persistedQuery` needs `version: 1` and a `sha256Hash` in lower-case hex.');
      const query = textOf(params);
      // Clients look for exactly this message.
      if (query === undefined) throw new GatewayError('PERSISTED_QUERY_NOT_FOUND', 'PersistedQueryNotFound');
      if (!params.query) return setParams({ ...params, query });
      if (typeof query !== 'string' || sha256(query) !== hash)
        throw badInput('`sha256Hash` is not the SHA-256 of `query`.');
      offered.set(context.wickgate, [hash, query]);
    },
    // Only a query that was let in is stored.
    onExecutionResult({ context: { wickgate: operation } }) {
      const entry = offered.get(operation);
      if (entry && operation.admitted) texts.set(...entry);
    },
  };
}
