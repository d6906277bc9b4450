import type { ExecutionResult } from 'graphql';
import { isAsyncIterable, mapAsyncIterator } from 'graphql-yoga';
import type { Runtime } from '../../config/runtime.ts';
import { badInput } from '../../domain/errors.ts';
import type { Metrics } from '../metrics.ts';
import { type ClientError, toClientErrors } from './errors.ts';
import type { GatewayPlugin, Operation } from './operation.ts';

/** A result as a client may see it. */
export interface Result extends Omit<ExecutionResult, 'errors'> {
  readonly errors?: readonly ClientError[];
  /** The parts that `@defer` held back. */
  readonly incremental?: readonly Result[];
}

export interface RawResult extends Omit<Result, 'errors' | 'incremental'> {
  readonly errors?: readonly unknown[];
  readonly incremental?: readonly RawResult[];
}

/** The last step of every operation: its errors are masked, and it is counted and logged. */
export interface Outcomes extends GatewayPlugin {
  mask(operation: Operation, result: RawResult): Result;
  /** The plugin calls it, except for a refusal that was thrown, since Yoga then calls no hook. */
  conclude(operation: Operation, result: RawResult): Result;
}

export function useOutcomes({ clock, logger }: Runtime, metrics: Metrics): Outcomes {
  function mask(operation: Operation, result: RawResult): Result {
    if (needsNoMask(result)) return result;
    const { errors, incremental, ...rest } = result;
    const shown = operation.cancelled ? [badInput('The operation was cancelled.')] : errors;
    return {
      ...rest,
      ...(shown && { errors: toClientErrors(shown, operation.id, logger) }),
      ...(incremental && { incremental: incremental.map((part) => mask(operation, part)) }),
    };
  }

  function conclude(operation: Operation, raw: RawResult): Result {
    const { id: requestId, transport, caller, admitted, cancelled } = operation;
    const { type = 'refused', name, cost } = admitted ?? {};
    const result = mask(operation, raw);
    const outcome = cancelled ? 'CANCELLED' : (result.errors?.[0]?.extensions.code ?? 'OK');
    const durationMs = Math.max(0, clock.now() - operation.receivedAtMs);
    metrics.operation(transport, type, outcome, durationMs);
    logger.debug({ requestId, transport, caller: caller?.id, type, name, cost, outcome, durationMs }, 'Operation');
    // A plugin can refuse an operation after the cache has answered it.
    if (result.errors) operation.answer = undefined;
    operation.result = result;
    operation.firstError = raw.errors?.[0];
    return result;
  }

  return {
    mask,
    conclude,
    onExecutionResult({ result = {}, setResult, context: { wickgate: operation } }) {
      if (!isAsyncIterable(result)) return setResult(forYoga(conclude(operation, result)));
      // A stream is counted when it starts.
      conclude(operation, { data: {} });
      setResult(mapAsyncIterator(result, (part) => forYoga(mask(operation, part))));
    },
  };
}

function needsNoMask(result: RawResult): result is RawResult & Result {
  return !result.errors && !result.incremental;
}

/** Yoga's types ask for `GraphQLError` objects, but it and graphql-ws send plain errors as they are. */
export function forYoga(result: Result): ExecutionResult {
  return result as ExecutionResult;
}
