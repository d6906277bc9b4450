import {
  defaultFieldResolver,
  type ExecutionResult,
  type GraphQLError,
  type GraphQLResolveInfo,
  getArgumentValues,
  locatedError,
  type ResponsePath,
  responsePathAsArray,
} from 'graphql';
import type { Eventually } from '../../domain/eventually.ts';
import type { FieldPlan, QueryPlan, ValuePlan } from './query-plan.ts';

type Data = Record<string, unknown>;

/** One run of a plan. */
interface Execution {
  readonly plan: QueryPlan;
  readonly context: object;
  readonly variables: GraphQLResolveInfo['variableValues'];
  readonly errors: GraphQLError[];
  /** The places that an error has set to null. The root is `undefined`. */
  nulled?: Set<ResponsePath | undefined>;
}

const NO_ARGUMENTS = Object.freeze({});

/**
 * graphql-js's `execute`, step for step and with the same result, for a planned query and coerced variables.
 * graphql-jit does not serve here: it copies a custom scalar's literal through JSON, which breaks `ChainRef` and `BigInt`.
 */
export function executePlan(
  plan: QueryPlan,
  context: object,
  variables: Execution['variables'],
): Eventually<ExecutionResult> {
  const execution: Execution = { plan, context, variables, errors: [], nulled: undefined };
  const { errors } = execution;
  const resultOf = (data: Data | null): ExecutionResult => (errors.length === 0 ? { data } : { errors, data });
  const withoutData = (error: unknown): ExecutionResult =>
    resultOf(addError(execution, locatedError(error, undefined), undefined));
  try {
    const data = executeFields(execution, plan.fields, undefined, undefined);
    return data instanceof Promise ? data.then(resultOf, withoutData) : resultOf(data);
  } catch (error) {
    return withoutData(error);
  }
}

function executeFields(
  execution: Execution,
  fields: readonly FieldPlan[],
  source: unknown,
  prev: ResponsePath | undefined,
): Eventually<Data> {
  const data: Data = {};
  let waits = false;
  try {
    for (const plan of fields) {
      const value = executeField(execution, plan, source, { prev, key: plan.key, typename: plan.parent.name });
      data[plan.key] = value;
      waits ||= value instanceof Promise;
    }
  } catch (error) {
    if (!waits) throw error;
    // The fields that have started may yet reject, and must not do so unhandled.
    return awaitFields(data).finally(() => {
      throw error;
    });
  }
  return waits ? awaitFields(data) : data;
}

function awaitFields(data: Data): Promise<Data> {
  return Promise.all(Object.values(data)).then((values) => {
    let index = 0;
    for (const key in data) data[key] = values[index++];
    return data;
  });
}

function executeField(execution: Execution, plan: FieldPlan, source: unknown, path: ResponsePath): unknown {
  const { field, nodes } = plan;
  const { schema, fragments, operation } = execution.plan;
  const info: GraphQLResolveInfo = {
    fieldName: field.name,
    fieldNodes: nodes,
    returnType: field.type,
    parentType: plan.parent,
    path,
    schema,
    fragments,
    rootValue: undefined,
    operation,
    variableValues: execution.variables,
  };
  let resolved: unknown;
  try {
    const node = field.args.length > 0 ? nodes[0] : undefined;
    const args = node ? getArgumentValues(field, node, execution.variables) : NO_ARGUMENTS;
    resolved = (field.resolve ?? defaultFieldResolver)(source, args, execution.context, info);
  } catch (error) {
    return handleError(execution, plan, plan.value, path, error);
  }
  return completeOrNull(execution, plan, plan.value, path, resolved);
}

/** For a field or an item of a list, which is where an error can stop. */
function completeOrNull(
  execution: Execution,
  plan: FieldPlan,
  type: ValuePlan,
  path: ResponsePath,
  resolved: unknown,
): unknown {
  try {
    const completed =
      resolved instanceof Promise
        ? resolved.then((value) => complete(execution, plan, type, path, value))
        : complete(execution, plan, type, path, resolved);
    if (!(completed instanceof Promise)) return completed;
    return completed.then(undefined, (error: unknown) => handleError(execution, plan, type, path, error));
  } catch (error) {
    return handleError(execution, plan, type, path, error);
  }
}

function complete(execution: Execution, plan: FieldPlan, type: ValuePlan, path: ResponsePath, value: unknown): unknown {
  if (value instanceof Error) throw value;
  if (value === null || value === undefined) {
    if (type.nullable) return null;
    throw new Error(`Cannot return null for non-nullable field ${nameOf(plan)}.`);
  }
  const { leaf, item, fields } = type;
  if (fields) return executeFields(execution, fields, value, path);
  if (item && isIterable(value)) return completeList(execution, plan, item, path, value);
  const serialized: unknown = leaf?.serialize(value);
  if (serialized === null || serialized === undefined) throw new Error(`${nameOf(plan)} has a value of another type.`);
  return serialized;
}

function completeList(
  execution: Execution,
  plan: FieldPlan,
  item: ValuePlan,
  prev: ResponsePath,
  list: Iterable<unknown>,
): Eventually<unknown[]> {
  const items: unknown[] = [];
  try {
    for (const each of list)
      items.push(completeOrNull(execution, plan, item, { prev, key: items.length, typename: undefined }, each));
  } catch (error) {
    // The items that have started may yet reject. graphql-js leaves that unhandled.
    void Promise.allSettled(items);
    throw error;
  }
  return items.some((each) => each instanceof Promise) ? Promise.all(items) : items;
}

function handleError(execution: Execution, plan: FieldPlan, type: ValuePlan, path: ResponsePath, raw: unknown): null {
  const error = locatedError(raw, plan.nodes, responsePathAsArray(path));
  if (!type.nullable) throw error;
  return addError(execution, error, path);
}

/** An error below a place that is already null is not reported. */
function addError(execution: Execution, error: GraphQLError, path: ResponsePath | undefined): null {
  execution.nulled ??= new Set();
  const { nulled, errors } = execution;
  let place = path;
  while (place && !nulled.has(place)) place = place.prev;
  if (nulled.has(place)) return null;
  nulled.add(path);
  errors.push(error);
  return null;
}

function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

const nameOf = ({ parent, field }: FieldPlan): string => `${parent.name}.${field.name}`;
