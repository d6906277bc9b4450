import {
  type DocumentNode,
  GraphQLError,
  type GraphQLSchema,
  getOperationAST,
  Kind,
  NoFragmentCyclesRule,
  NoUnusedFragmentsRule,
  parse,
  type Source,
  UniqueFragmentNamesRule,
  type ValidationRule,
  validate,
} from 'graphql';
import { collectFields } from 'graphql/execution/collectFields.js';
import { LRUCache } from 'lru-cache';
import { badInput, quoted } from '../../domain/errors.ts';
import type { GatewayPlugin } from '../execution/operation.ts';
import { type Limits, overLimit } from './limits.ts';
import { checkShape, fragmentsOf, tooDeep } from './shape.ts';

const CACHED_DOCUMENTS = 1000;
/** A syntax tree takes up to some 200 times the memory of its text. */
const CACHED_CHARACTERS = 512 * 1024;
const MAX_REPORTED_ERRORS = 20;
const LONG_TEXT = /^(?:.{16384}|(?:[^\r\n]*[\r\n]){200})/s;

/** With these met, the shape check sees every part of the document and comes to an end. */
const FRAGMENT_RULES = [UniqueFragmentNamesRule, NoFragmentCyclesRule, NoUnusedFragmentsRule];

/** For Yoga's caches of parsed documents and of syntax errors, which by default count entries alone. */
function createDocumentCache<T extends object>(): LRUCache<string, T> {
  return new LRUCache({
    max: CACHED_DOCUMENTS,
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: (_, text) => text.length + 1,
  });
}

export interface ValidDocument {
  readonly document: DocumentNode;
  readonly schema: GraphQLSchema;
  readonly rules: readonly ValidationRule[];
}

export interface Documents extends GatewayPlugin {
  readonly documentCache: LRUCache<string, DocumentNode>;
  readonly errorCache: LRUCache<string, Error>;
  /** Undefined unless this text has been parsed and found valid. */
  findValid(text: string): ValidDocument | undefined;
}

/** Bounds the work of parsing and validating, and finds the operation to run. */
export function useDocuments(limits: Limits): Documents {
  const documentCache = createDocumentCache<DocumentNode>();

  function parseWithinLimits(text: string | Source): DocumentNode {
    try {
      const document = parse(text, { maxTokens: limits.tokens });
      // graphql-js counts the lines of the text again for every error that it makes.
      if (document.loc && LONG_TEXT.test(document.loc.source.body)) document.loc.source.body = '';
      return document;
    } catch (error) {
      // The parser recurses, so thousands of opening brackets overflow the stack before the depth is ever counted.
      if (error instanceof RangeError) throw tooDeep(limits);
      // graphql-js reports its token limit as a syntax error.
      if (!(error instanceof GraphQLError && error.message.endsWith('tokens. Parsing aborted.'))) throw error;
      throw overLimit('tokens', `The document has over ${limits.tokens} tokens`, 'Split it into several.');
    }
  }

  function validateWithinLimits(
    schema: GraphQLSchema,
    document: DocumentNode,
    rules?: readonly ValidationRule[],
  ): readonly GraphQLError[] {
    const options = { maxErrors: MAX_REPORTED_ERRORS };
    const errors = validate(schema, document, FRAGMENT_RULES, options);
    if (errors.length > 0) return errors;
    checkShape(document, limits);
    const unsure = unsureRootField(schema, document);
    return unsure ? [unsure] : validate(schema, document, rules, options);
  }

  /** Yoga's own cache of verdicts would join the names of all rules for each operation. */
  const valid = new WeakMap<DocumentNode, ValidDocument>();

  function validateOnce(
    schema: GraphQLSchema,
    document: DocumentNode,
    rules: readonly ValidationRule[],
  ): readonly GraphQLError[] {
    const known = valid.get(document);
    if (
      known?.schema === schema &&
      known.rules.length === rules.length &&
      known.rules.every((rule, i) => rule === rules[i])
    )
      return [];
    const errors = validateWithinLimits(schema, document, rules);
    if (errors.length === 0) valid.set(document, { document, schema, rules });
    return errors;
  }

  return {
    documentCache,
    errorCache: createDocumentCache(),
    findValid(text) {
      const document = documentCache.get(text);
      return document && valid.get(document);
    },
    onParams({ params }) {
      if (typeof (params?.operationName ?? '') === 'string') return;
      throw new GraphQLError('"operationName" must be a string.', { extensions: { http: { status: 400 } } });
    },
    onParse({ setParseFn, context: { params, wickgate: operation } }) {
      setParseFn(parseWithinLimits);
      return ({ result }) => {
        if (!result || result instanceof Error) return;
        const name = params.operationName || undefined;
        params.operationName = name;
        operation.definition = getOperationAST(result, name) ?? undefined;
        if (operation.definition) return;
        if (name) throw badInput(`The document has no operation named ${quoted(name)}.`);
        throw badInput('The document must have one operation, or `operationName` must choose one.');
      };
    },
    onValidate: ({ setValidationFn }) => setValidationFn(validateOnce),
  };
}

/** graphql-js 16 throws, while validating or later, at a subscription whose one field `@skip` or `@include` may drop. */
function unsureRootField(schema: GraphQLSchema, document: DocumentNode): GraphQLError | undefined {
  const type = schema.getSubscriptionType();
  const unsure = document.definitions.find((definition) => {
    if (!type || definition.kind !== Kind.OPERATION_DEFINITION || definition.operation !== 'subscription') return false;
    try {
      return collectFields(schema, fragmentsOf(document), {}, type, definition.selectionSet).size === 0;
    } catch {
      return true;
    }
  });
  const message = 'A subscription needs one root field, which @skip and @include may not drop. To pause it, end it.';
  return unsure && new GraphQLError(message, { nodes: unsure });
}
