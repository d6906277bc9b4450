import { createSourceEventStream, type ExecutionArgs, execute, type GraphQLSchema } from 'graphql';
import type { Stop } from '../../domain/clock.ts';
import type { Messages } from '../../domain/mailbox.ts';
import type { Services } from '../../graphql/context.ts';
import type { Operation } from '../guards/admission.ts';
import type { Limits } from '../guards/limits.ts';
import { type Answer, toAnswer } from './answer.ts';
import { type Result, toClientErrors } from './errors.ts';
import { recorderFactory } from './recorder.ts';
import { startWork, type Work, withinDeadline } from './work.ts';

export interface Running<T> {
  /** Never rejects. After `cancel` it still settles, with a value of no interest. */
  readonly outcome: T | Promise<T>;
  readonly cancel: Stop;
}

export type Execution = Running<Answer> & Pick<Work, 'askedVendors'>;

export type Events = AsyncIterator<unknown> & Partial<Pick<Messages<unknown>, 'nextTo'>>;

/** Runs resolvers: each time in a fresh context, under the deadline, and with errors masked. */
export interface Executor {
  /** A query or a mutation. */
  execute(operation: Operation): Execution;
  /** Gives the function that runs each event of one subscription. */
  eventRunner(operation: Operation): (event: unknown) => Execution;
  /** Starts a subscription's source. `cancel` ends it, whether it has arrived yet or not. */
  open(operation: Operation): Running<Result | { events: Events }>;
}

export function createExecutor(services: Services, schema: GraphQLSchema, limits: Limits): Executor {
  const { clock, logger, settings } = services.runtime;
  const startRecorder = recorderFactory(schema, settings);

  function argumentsOf({ document, definition, request }: Operation, work: Work, rootValue?: unknown): ExecutionArgs {
    return {
      schema,
      document: document.ast,
      operationName: definition.name?.value,
      variableValues: request.params.variables,
      contextValue: work.context,
      rootValue,
    };
  }

  function run(operation: Operation, event?: unknown): Execution {
    const recorder = startRecorder(operation.document);
    const work = startWork(services, operation.request.caller, limits, recorder);
    let cancelled = false;
    const cancel = (): void => {
      cancelled = true;
      work.abort();
    };
    const finish = ({ data, errors }: { data?: Result['data']; errors?: readonly unknown[] }): Answer => {
      if (cancelled) return toAnswer({});
      if (!errors) return recorder.answer({ data });
      // A failed field can null its parent while its siblings still wait for vendors.
      work.abort();
      return recorder.answer({ data, errors: toClientErrors(errors, operation.request.id, logger) });
    };

    const result = execute(argumentsOf(operation, work, event));
    const outcome =
      result instanceof Promise
        ? withinDeadline(result, work, clock, limits.deadlineMs).then(finish, (error: unknown) =>
            finish({ data: null, errors: [error] }),
          )
        : finish(result);
    return { outcome, cancel, askedVendors: work.askedVendors };
  }

  return {
    execute: run,
    eventRunner: (operation) => (event) => run(operation, event),

    open(operation) {
      const { caller, id: requestId } = operation.request;
      const work = startWork(services, caller, limits, startRecorder(operation.document));
      let cancelled = false;
      let events: Events | undefined;

      async function release(): Promise<void> {
        const source = events;
        events = undefined;
        try {
          await source?.return?.();
        } catch (err) {
          logger.error({ requestId, err }, 'A subscription failed to end');
        }
      }
      function cancel(): void {
        cancelled = true;
        void release();
        work.abort();
      }
      function fail(errors: readonly unknown[] = []): Result {
        const result = cancelled ? {} : { errors: toClientErrors(errors, requestId, logger) };
        cancel();
        return result;
      }

      const opening = createSourceEventStream(argumentsOf(operation, work)).then((source) => {
        if (!(Symbol.asyncIterator in source)) return fail(source.errors);
        events = source[Symbol.asyncIterator]();
        // The client may have left, or the deadline passed, while the source was loading.
        return cancelled ? fail() : { events };
      });
      const timely = withinDeadline(opening, work, clock, limits.deadlineMs);
      return { outcome: timely.catch((error: unknown) => fail([error])), cancel };
    },
  };
}
