import type { GraphQLSchema } from 'graphql';
import { FAST_PATHS } from '../../config/fast-path-settings.ts';
import type { Stop } from '../../domain/clock.ts';
import { SlowReaderError } from '../../domain/errors.ts';
import type { Services } from '../../graphql/context.ts';
import { withResponseCache } from '../fast/response-cache.ts';
import { withSharedEvents } from '../fast/shared-events.ts';
import { createAdmission, type Operation, type OperationRequest } from '../guards/admission.ts';
import type { Limits } from '../guards/limits.ts';
import type { Metrics } from '../metrics.ts';
import type { Answer } from './answer.ts';
import { type ClientError, type Result, toClientErrors } from './errors.ts';
import { EventSender } from './event-sender.ts';
import { createExecutor, type Events } from './executor.ts';

export interface Refusal {
  readonly errors: readonly ClientError[];
}

/** Where an operation's results go. Nothing is called after `complete`, `fail`, `tooSlow` or the operation's stop. */
export interface Sink {
  /** A promise while the send buffer is full. No event is pulled until it settles. */
  whenWritable(): Promise<void> | undefined;
  next(answer: Answer): void;
  complete(): void;
  fail(errors: readonly ClientError[]): void;
  tooSlow(error: SlowReaderError): void;
}

/** The one way from a request to its results, whatever the transport. */
export interface Pipeline {
  admit(request: OperationRequest): Promise<Operation | Refusal>;
  /** A query or mutation. It calls back once, with undefined if it was stopped first. */
  answer(operation: Operation, deliver: (answer: Answer | undefined) => void): Stop;
  subscribe(operation: Operation, sink: Sink): Stop;
}

export function createPipeline(services: Services, schema: GraphQLSchema, limits: Limits, metrics: Metrics): Pipeline {
  const { clock, logger } = services.runtime;
  const admission = createAdmission(schema, limits, services.store.counters);
  const fastPaths = services.runtime.settings.get(FAST_PATHS);
  let executor = createExecutor(services, schema, limits);
  if (fastPaths.includes('response-cache')) executor = withResponseCache(executor, services.runtime);
  if (fastPaths.includes('shared-events')) executor = withSharedEvents(executor);

  function record(request: OperationRequest, operation: Operation | undefined, outcome: string): void {
    const { id: requestId, transport, caller, receivedAtMs } = request;
    const type = operation?.definition.operation ?? 'refused';
    const durationMs = Math.max(0, clock.now() - receivedAtMs);
    const name = operation?.definition.name?.value.slice(0, 100);
    metrics.operation(transport, type, outcome, durationMs);
    logger.debug(
      { requestId, transport, caller: caller.id, type, name, cost: operation?.cost, outcome, durationMs },
      'Operation',
    );
  }

  function subscribe(operation: Operation, sink: Sink): Stop {
    const source = executor.open(operation);
    let sender: EventSender | undefined;
    let stopped = false;

    function stop(): void {
      if (stopped) return;
      stopped = true;
      sender?.stop();
      source.cancel();
    }

    function onError(error: unknown): void {
      if (stopped) return;
      stop();
      if (error instanceof SlowReaderError) sink.tooSlow(error);
      else sink.fail(toClientErrors([error], operation.request.id, logger));
    }

    function onOpened(opened: Result | { events: Events }): void {
      record(operation.request, operation, stopped ? 'CANCELLED' : 'events' in opened ? 'OK' : outcomeOf(opened));
      if (stopped) return;
      if (!('events' in opened)) {
        stop();
        sink.fail(opened.errors ?? []);
        return;
      }
      sender = new EventSender({
        events: opened.events,
        runEvent: executor.eventRunner(operation),
        whenWritable: sink.whenWritable,
        send: sink.next,
        // Or nested fields would let one subscription spend the operator's quota for ever, at the price of one query.
        charge: () => admission.chargeAgain(operation),
        onDone() {
          stop();
          sink.complete();
        },
        onError,
      });
    }

    Promise.resolve(source.outcome).then(onOpened).catch(onError);
    return stop;
  }

  return {
    admit: (request) =>
      admission.admit(request).catch((error: unknown) => {
        const refusal = { errors: toClientErrors([error], request.id, logger) };
        record(request, undefined, outcomeOf(refusal));
        return refusal;
      }),
    answer(operation, deliver) {
      const { outcome, cancel } = executor.execute(operation);
      let running = true;
      function settle(answer: Answer | undefined): void {
        if (!running) return;
        running = false;
        if (!answer) cancel();
        record(operation.request, operation, answer ? (answer.errorCode ?? 'OK') : 'CANCELLED');
        deliver(answer);
      }
      Promise.resolve(outcome)
        .then(settle)
        .catch((err: unknown) => logger.error({ requestId: operation.request.id, err }, 'A result could not be sent'));
      return () => settle(undefined);
    },
    subscribe,
  };
}

function outcomeOf({ errors }: Result): string {
  return errors?.[0]?.extensions.code ?? 'OK';
}
