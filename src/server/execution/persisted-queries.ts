import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { badInput, GatewayError } from '../../domain/errors.ts';
import { sha256 } from '../auth/keys/api-key.ts';
import type { Params } from '../guards/admission.ts';

const STORED_QUERIES = 5000;
const STORED_CHARACTERS = 4 * 2 ** 20;

const Reference = z.object({ version: z.literal(1), sha256Hash: z.string().regex(/^[\da-f]{64}$/) });

/**
 * Automatic persisted queries: a client sends a query's hash, and its text only when the gateway does not have it.
 * `read` checks the text, so only a valid query is stored.
 */
export function withPersistedQueries<T>(read: (text: string) => T): (params: Params) => T {
  const texts = new LRUCache<string, string>({
    max: STORED_QUERIES,
    maxSize: STORED_CHARACTERS,
    sizeCalculation: (text) => text.length,
  });

  return ({ query, extensions }) => {
    const reference = extensions?.persistedQuery;
    if (reference === undefined || reference === null) return read(query ?? '');
    const hash = Reference.safeParse(reference).data?.sha256Hash;
    if (!hash) throw badInput('`persistedQuery` needs `version: 1` and a `sha256Hash` in lower-case hex.');

    if (!query) {
      const stored = texts.get(hash);
      // Clients look for exactly this message.
      if (stored === undefined) throw new GatewayError('PERSISTED_QUERY_NOT_FOUND', 'PersistedQueryNotFound');
      return read(stored);
    }
    if (sha256(query) !== hash) throw badInput('`sha256Hash` is not the SHA-256 of `query`.');
    const document = read(query);
    texts.set(hash, query);
    return document;
  };
}
