import {
  type DocumentNode,
  GraphQLError,
  type GraphQLSchema,
  Kind,
  NoFragmentCyclesRule,
  NoUnusedFragmentsRule,
  parse,
  UniqueFragmentNamesRule,
  type ValidationRule,
  validate,
} from 'graphql';
import { LRUCache } from 'lru-cache';
import { sha256 } from '../auth/keys/api-key.ts';
import { InvalidRequest } from '../execution/errors.ts';
import { type Limits, overLimit } from './limits.ts';
import { checkShape, type Fragments, tooDeep } from './shape.ts';

/** Valid and within the limits. The same text gives the same object while it is cached, so work can hang on it. */
export interface CheckedDocument {
  /** Of its text: a short name for it in the keys of caches. */
  readonly digest: string;
  readonly ast: DocumentNode;
  readonly fragments: Fragments;
}

const CACHED_DOCUMENTS = 1000;
/** A syntax tree takes up to some 200 times the memory of its text. */
const CACHED_CHARACTERS = 512 * 1024;
const MAX_REPORTED_ERRORS = 20;

/** With these met, the shape check sees every part of the document and comes to an end. */
const FRAGMENT_RULES = [UniqueFragmentNamesRule, NoFragmentCyclesRule, NoUnusedFragmentsRule];

export function createDocumentReader(schema: GraphQLSchema, limits: Limits): (text: string) => CheckedDocument {
  const cache = new LRUCache<string, CheckedDocument>({
    max: CACHED_DOCUMENTS,
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: (_, text) => text.length,
  });

  function requireValid(ast: DocumentNode, rules?: readonly ValidationRule[]): void {
    const errors = validate(schema, ast, rules, { maxErrors: MAX_REPORTED_ERRORS });
    if (errors.length > 0) throw new InvalidRequest('GRAPHQL_VALIDATION_FAILED', errors);
  }

  function read(text: string): CheckedDocument {
    const ast = parse(text, { maxTokens: limits.tokens });
    const definitions = ast.definitions.filter((definition) => definition.kind === Kind.FRAGMENT_DEFINITION);
    const fragments = new Map(definitions.map((definition) => [definition.name.value, definition]));
    if (fragments.size > 0) requireValid(ast, FRAGMENT_RULES);
    checkShape(ast, fragments, limits);
    requireValid(ast);
    return { digest: sha256(text).slice(0, 32), ast, fragments };
  }

  function explain(error: unknown): unknown {
    // The parser recurses, so thousands of opening brackets overflow the stack before the depth is ever counted.
    if (error instanceof RangeError) return tooDeep(limits);
    if (!(error instanceof GraphQLError)) return error;
    // graphql-js reports its token limit as a syntax error.
    if (!error.message.endsWith('tokens. Parsing aborted.')) return new InvalidRequest('GRAPHQL_PARSE_FAILED', [error]);
    return overLimit('tokens', `The document has over ${limits.tokens} tokens`, 'Split it into several.');
  }

  return (text) => {
    const cached = cache.get(text);
    if (cached) return cached;
    try {
      const document = read(text);
      cache.set(text, document);
      return document;
    } catch (error) {
      throw explain(error);
    }
  };
}
