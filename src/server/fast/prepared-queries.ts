import { type DocumentNode, type ExecutionArgs, execute, getOperationAST, type OperationDefinitionNode } from 'graphql';
import type { GraphQLParams } from 'graphql-yoga';
import { andThen, type Eventually, orElse } from '../../domain/eventually.ts';
import type { Counters } from '../../store/store.ts';
import type { Executor } from '../execution/executor.ts';
import { known, type Operation, type OperationContext } from '../execution/operation.ts';
import type { RawResult, Result } from '../execution/outcomes.ts';
import type { Admit } from '../guards/admission.ts';
import { takeRate } from '../guards/allowances.ts';
import type { Documents, ValidDocument } from '../guards/documents.ts';
import { OPERATION_COST, type Shares } from '../guards/shares.ts';
import type { CandleText } from './candle-text.ts';
import { executePlan } from './plan-executor.ts';
import { planQuery, type QueryPlan } from './query-plan.ts';

/** A plan lives as long as its document, so its memory is bounded by the length of the text. */
const CHARACTERS_PER_FIELD = 4;

/** Undefined for a request that it leaves to Yoga. `text` is that of the query, which must not use `@defer` or `@stream`. */
export type PreparedQueries = (
  operation: Operation,
  params: GraphQLParams,
  text: string,
) => Eventually<Result> | undefined;

export interface Steps {
  readonly counters: Counters;
  readonly shares: Shares;
  readonly documents: Documents;
  readonly admit: Admit;
  readonly executor: Executor;
  readonly candleText: CandleText | undefined;
  finish(operation: Operation, result: RawResult): Result;
}

/**
 * Runs a query that Yoga has found valid before through the same steps that Yoga's hooks would call. Calling those hooks
 * costs more than a small query does.
 */
export function createPreparedQueries(steps: Steps): PreparedQueries {
  const { counters, shares, documents, admit, executor, candleText, finish } = steps;
  /** For the operation of each document that was run last. */
  const plans = new WeakMap<DocumentNode, { definition: OperationDefinitionNode; plan: QueryPlan | undefined }>();

  function planFor(
    { schema, document }: ValidDocument,
    definition: OperationDefinitionNode,
    text: string,
  ): QueryPlan | undefined {
    const held = plans.get(document);
    if (held?.definition === definition) return held.plan;
    const plan = planQuery(schema, document, definition, text.length / CHARACTERS_PER_FIELD);
    plans.set(document, { definition, plan });
    return plan;
  }

  function run(operation: Operation, valid: ValidDocument, params: GraphQLParams, text: string): Eventually<RawResult> {
    const definition = known(operation, 'definition');
    const contextValue: OperationContext = { wickgate: operation, takeRows: candleText?.takeRowsFor(operation) };
    const { schema, document } = valid;
    const args = {
      schema,
      document,
      contextValue,
      operationName: definition.name?.value,
      variableValues: params.variables,
    };
    return andThen(admit(operation, args), ({ errors, coerced }) => {
      if (errors) return { errors };
      const plan = planFor(valid, definition, text);
      // A large operation gets a schema of its own.
      return executor.runQuery(operation, args, (given: ExecutionArgs) =>
        plan?.schema === given.schema ? executePlan(plan, contextValue, coerced) : execute(given),
      );
    });
  }

  return (operation, params, text) => {
    const valid = isOrdinary(params) ? documents.findValid(text) : undefined;
    const definition = valid && getOperationAST(valid.document, params.operationName || undefined);
    if (!valid || definition?.operation !== 'query') return undefined;
    operation.definition = definition;
    const caller = known(operation, 'caller');
    const waitForTurn = (): Eventually<void> => shares.takeTurn(caller.holder, OPERATION_COST);
    const result = orElse(
      () => andThen(andThen(takeRate(counters, caller), waitForTurn), () => run(operation, valid, params, text)),
      (error): RawResult => ({ errors: [error] }),
    );
    if (result instanceof Promise) operation.watchClient?.();
    return andThen(result, (raw) => finish(operation, raw));
  };
}

/** Whether Yoga and the plugin for persisted queries would have no more to say about these parameters. */
function isOrdinary(params: GraphQLParams): boolean {
  const { query, operationName, variables, extensions } = params;
  for (const name in params) {
    if (name !== 'query' && name !== 'variables' && name !== 'operationName' && name !== 'extensions') return false;
  }
  if (typeof (operationName ?? '') !== 'string' || !isOptionalRecord(variables) || !isOptionalRecord(extensions))
    return false;
  const reference = extensions?.persistedQuery;
  return query ? reference === undefined : reference?.version === 1;
}

function isOptionalRecord(value: unknown): boolean {
  return value === undefined || (typeof value === 'object' && !Array.isArray(value));
}
