import { type ExecutionArgs, type ExecutionResult, locatedError } from 'graphql';
import { isAsyncIterable, isPromise } from 'graphql-yoga';
import type { Stop } from '../../domain/clock.ts';
import { andThen, type Eventually } from '../../domain/eventually.ts';
import type { Services } from '../../graphql/context.ts';
import type { Limits } from '../guards/limits.ts';
import { createPacer, isLarge, MAX_ERRORS, type Pace, pacedSchema, tooManyErrors } from '../guards/pacing.ts';
import { type Shares, SMALL_ANSWER_BYTES } from '../guards/shares.ts';
import { causeOf } from './errors.ts';
import { type GatewayPlugin, known, type Operation, type Outcome } from './operation.ts';
import { Work } from './work.ts';

export interface Args extends ExecutionArgs {
  readonly contextValue: object;
}

type Execute<T> = (args: ExecutionArgs) => T | PromiseLike<T>;

/** Runs resolvers for the operation's caller: in its turn, under the deadline, and with new loaders. */
export interface Executor {
  /** Gives the operation's context a new `Call`, on which the loaders hang. */
  startWork(operation: Operation, args: Args): Work;
  /** Never rejects. */
  run<T extends Outcome>(
    operation: Operation,
    work: Work,
    args: Args,
    execute: Execute<T>,
  ): Eventually<T | ExecutionResult>;
  /** Both of these, for a query or a mutation that gives one result. The operation learns how fresh that is. */
  runQuery(operation: Operation, args: Args, execute: Execute<ExecutionResult>): Eventually<ExecutionResult>;
}

export function createExecutor(services: Services, limits: Limits, shares: Shares): Executor {
  function inTurn<T>(operation: Operation, work: Work, args: Args, execute: Execute<T>): T | PromiseLike<T> {
    const { holder } = known(operation, 'caller');
    const size = known(operation, 'size');
    if (operation.cancelled) work.end();
    if (work.ended) throw work.ended.reason;
    if (size.bytes > SMALL_ANSWER_BYTES) shares.requireReader(holder);
    if (!isLarge(size)) return shares.takeTurn(holder, size.cost)?.then(() => execute(args)) ?? execute(args);

    const takeTurn: Pace = (cost) => shares.takeTurn(holder, cost);
    Object.assign(args.contextValue, { pacer: createPacer(work, size, takeTurn) });
    return shares.startLarge(holder).then(async (leave: Stop) => {
      work.onFinish(leave);
      await takeTurn(size.cost / 100);
      if (work.ended) throw work.ended.reason;
      shares.requireReader(holder);
      return execute({ ...args, schema: pacedSchema(args.schema) });
    });
  }

  function finish<T extends Outcome>(work: Work, outcome: T): T | ExecutionResult {
    if (isAsyncIterable(outcome)) return outcome;
    const { errors }: ExecutionResult = outcome;
    if (errors && errors.length > MAX_ERRORS) return endInError(work, tooManyErrors(causeOf(errors[0])));
    // A failed field can null its parent while its siblings still wait for vendors.
    if (errors) work.end();
    else work.finish();
    return outcome;
  }

  const executor: Executor = {
    startWork(operation, { contextValue }) {
      const { id, scopes } = known(operation, 'caller');
      const work = new Work(id, services.runtime.clock, limits);
      // In place, because plugins know an operation by its context.
      Object.assign(contextValue, { services, scopes, call: work, loaders: new Map() });
      return work;
    },
    run(operation, work, args, execute) {
      try {
        const outcome = inTurn(operation, work, args, execute);
        if (!isPromise(outcome)) return finish(work, outcome);
        return work.within(outcome).then(
          (settled) => finish(work, settled),
          (error: unknown) => endInError(work, error),
        );
      } catch (error) {
        return endInError(work, error);
      }
    },
    runQuery(operation, args, execute) {
      const work = startQuery(executor, operation, args);
      return andThen(executor.run(operation, work, args, execute), (result) => deliver(operation, work, result));
    },
  };
  return executor;
}

function startQuery(executor: Executor, operation: Operation, args: Args): Work {
  const work = executor.startWork(operation, args);
  operation.stop = () => work.end();
  return work;
}

function deliver(operation: Operation, work: Work, result: ExecutionResult): ExecutionResult {
  operation.stop = undefined;
  operation.freshness = result.errors ? undefined : work.freshness;
  return result;
}

export function endInError(work: Work, error: unknown): ExecutionResult {
  work.end(error);
  return { data: null, errors: [locatedError(error, undefined)] };
}

/** The parts of an answer with `@defer`, all under one deadline. */
function withinWork(work: Work, parts: AsyncIterable<ExecutionResult>): AsyncIterableIterator<ExecutionResult> {
  const source = parts[Symbol.asyncIterator]();
  const done = { done: true, value: undefined } as const;
  const iterator: AsyncIterableIterator<ExecutionResult> = {
    [Symbol.asyncIterator]: () => iterator,
    async next() {
      if (work.finished) return done;
      try {
        const step = await work.within(source.next());
        if (step.done) work.end();
        return step;
      } catch (error) {
        return { value: Object.assign({ errors: endInError(work, error).errors }, { hasNext: false }) };
      }
    },
    async return() {
      work.end();
      return done;
    },
  };
  return iterator;
}

/** It comes after an embedder's plugins, so that it wraps whatever they make of `execute`. */
export function useExecutor(executor: Executor): GatewayPlugin {
  return {
    onExecute({ executeFn, setExecuteFn, context }) {
      const operation = context.wickgate;
      setExecuteFn((given) => {
        const args = { ...given, contextValue: context };
        const work = startQuery(executor, operation, args);
        return andThen(executor.run<Outcome>(operation, work, args, executeFn), (outcome) =>
          isAsyncIterable(outcome) ? withinWork(work, outcome) : deliver(operation, work, outcome),
        );
      });
    },
  };
}
