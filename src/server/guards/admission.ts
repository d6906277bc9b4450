import { type GraphQLSchema, getOperationAST, getVariableValues, type OperationDefinitionNode } from 'graphql';
import { badInput, GatewayError, quoted } from '../../domain/errors.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import type { Counters } from '../../store/store.ts';
import type { Caller } from '../auth/callers.ts';
import { InvalidRequest } from '../execution/errors.ts';
import { withPersistedQueries } from '../execution/persisted-queries.ts';
import type { Transport } from '../metrics.ts';
import { takeBudget, takeRate } from './allowances.ts';
import { costOf } from './cost.ts';
import { type CheckedDocument, createDocumentReader } from './documents.ts';
import { type Limits, overLimit } from './limits.ts';
import { checkVariableShape } from './shape.ts';

export interface Params {
  readonly query?: string;
  readonly operationName?: string | null;
  readonly variables?: Readonly<Record<string, unknown>> | null;
  readonly extensions?: Readonly<Record<string, unknown>> | null;
}

export interface OperationRequest {
  readonly id: string;
  readonly transport: Transport;
  readonly caller: Caller;
  readonly params: Params;
  readonly receivedAtMs: number;
}

/** A request that has passed every guard, and has been charged for. */
export interface Operation {
  readonly request: OperationRequest;
  readonly document: CheckedDocument;
  readonly definition: OperationDefinitionNode;
  readonly cost: number;
}

const SCOPE_NEEDED = { query: 'read', subscription: 'subscribe', mutation: 'admin' } as const;
const MAX_VARIABLE_ERRORS = 20;

/** Every verdict that can be reached without a vendor. Both methods reject with the reason for a refusal. */
export interface Admission {
  admit(request: OperationRequest): Promise<Operation>;
  /** Takes the operation from its caller's rate and budget once more. */
  chargeAgain(operation: Operation): Promise<void>;
}

export function createAdmission(schema: GraphQLSchema, limits: Limits, counters: Counters): Admission {
  const readDocument = withPersistedQueries(createDocumentReader(schema, limits));

  /** What follows from the parameters alone, whoever sends them. */
  const inspect = memoizeWeakly((params: Params): Omit<Operation, 'request'> => {
    const { operationName, variables } = params;
    const document = readDocument(params);
    const definition = getOperationAST(document.ast, operationName || undefined);
    if (!definition) {
      if (operationName) throw badInput(`The document has no operation named ${quoted(operationName)}.`);
      throw badInput('The document has several operations. Choose one with `operationName`.');
    }
    if (!schema.getRootType(definition.operation)) throw badInput(`This gateway has no ${definition.operation}s.`);

    checkVariableShape(variables, limits);
    const values = getVariableValues(schema, definition.variableDefinitions ?? [], variables ?? {}, {
      maxErrors: MAX_VARIABLE_ERRORS,
    });
    if (values.errors) throw new InvalidRequest('BAD_USER_INPUT', values.errors);

    const cost = costOf(schema, definition, document.fragments, values.coerced);
    if (cost > limits.cost) {
      const remedy = 'Ask for smaller pages or fewer fields; nested lists multiply.';
      throw overLimit('cost', `The operation costs ${cost}, over ${limits.cost}`, remedy);
    }
    return { document, definition, cost };
  });

  const rateOf = (caller: Caller): number => caller.ratePerMinute ?? limits.ratePerMinute;

  return {
    async admit(request) {
      // The rate comes first, so that a flood of invalid documents is counted, and stopped before it is parsed.
      await takeRate(counters, request.caller, rateOf(request.caller));
      const { document, definition, cost } = inspect(request.params);
      requireScope(request.caller, definition);
      await takeBudget(counters, request.caller, cost);
      return { request, document, definition, cost };
    },
    async chargeAgain({ request: { caller }, cost }) {
      await takeRate(counters, caller, rateOf(caller));
      await takeBudget(counters, caller, cost);
    },
  };
}

function requireScope({ scopes }: Caller, { operation }: OperationDefinitionNode): void {
  const scope = SCOPE_NEEDED[operation];
  if (scopes.includes(scope)) return;
  const remedy = `\`wickgate keys create --scopes ${scope}\``;
  throw new GatewayError('FORBIDDEN', `A ${operation} needs a key with the ${scope} scope: ${remedy}.`);
}
