import { createSourceEventStream, type ExecutionArgs, type ExecutionResult, execute, locatedError } from 'graphql';
import type { Messages, Receiver } from '../../domain/mailbox.ts';
import type { Services } from '../../graphql/context.ts';
import { takeBudget, takeRate } from '../guards/allowances.ts';
import { type Args, type Executor, endInError } from './executor.ts';
import { type GatewayPlugin, known, type Operation } from './operation.ts';
import type { Work } from './work.ts';

type Events = AsyncIterator<unknown> & Partial<Pick<Messages<unknown>, 'nextTo'>>;

/** The resolvers of one event, running or done. */
export interface EventRun {
  readonly result: ExecutionResult | Promise<ExecutionResult>;
  /** Absent for a viewer that takes the result of another's run, and so neither pays for it nor may end it. */
  work?: Work;
  /** Whether others may wait for it too. */
  readonly shared?: boolean;
}

export interface EventRunner {
  run(event: unknown): EventRun;
}

export type ShareEvents = (operation: Operation, args: ExecutionArgs, own: EventRunner) => EventRunner;

const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/**
 * A subscription's results, made one at a time as the reader asks for them. A failure is a last result without data.
 *
 * A tick runs this for thousands of sockets, and pays for each object that it touches with a cache miss. So it is a
 * class where the rest of the code has closures, and runs on callbacks where the rest has `await`.
 */
export class Subscription implements Messages<ExecutionResult>, Receiver<unknown> {
  readonly #events: Events;
  readonly #runner: EventRunner;
  readonly #charge: () => Promise<void>;
  readonly #release: () => void;
  #reader: Receiver<ExecutionResult> | undefined;
  #running: EventRun | undefined;
  #owes = false;
  #ended = false;
  #lastResult: ExecutionResult | undefined;
  /** Lets the transport act at once on an error that ends it, when the reader may be far behind. */
  onFailure: ((error: unknown) => void) | undefined;

  constructor(events: Events, runner: EventRunner, charge: () => Promise<void>, release: () => void) {
    this.#events = events;
    this.#runner = runner;
    this.#charge = charge;
    this.#release = release;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<ExecutionResult>> {
    return new Promise((resolve, reject) => this.nextTo({ resolve, reject }));
  }

  nextTo(reader: Receiver<ExecutionResult>): void {
    this.#reader = reader;
    if (this.#ended) this.#deliverEnd();
    else if (this.#owes) this.#payThenPull();
    else this.#pull();
  }

  async return(): Promise<IteratorResult<ExecutionResult>> {
    this.resolve(DONE);
    return DONE;
  }

  /** Takes the source's next event, or its end. */
  resolve(step: IteratorResult<unknown>): void {
    if (this.#ended) return;
    if (step.done) {
      this.#end();
      return;
    }
    const run = this.#runner.run(step.value);
    if (run.result instanceof Promise) void this.#deliverLater(run);
    else this.#deliver(run, run.result);
  }

  /** Ends it with an error, which the reader gets as its last result. */
  reject(error: unknown): void {
    if (this.#ended) return;
    this.#lastResult = { errors: [locatedError(error, undefined)] };
    this.onFailure?.(error);
    this.#end();
  }

  #pull(): void {
    if (this.#events.nextTo) this.#events.nextTo(this);
    else
      this.#events.next().then(
        (step) => this.resolve(step),
        (error: unknown) => this.reject(error),
      );
  }

  #payThenPull(): void {
    this.#owes = false;
    this.#charge().then(
      () => this.#ended || this.#pull(),
      (error: unknown) => this.reject(error),
    );
  }

  async #deliverLater(run: EventRun): Promise<void> {
    this.#running = run;
    const result = await run.result;
    this.#running = undefined;
    if (!this.#ended) this.#deliver(run, result);
  }

  #deliver({ work }: EventRun, value: ExecutionResult): void {
    const reader = this.#reader;
    this.#reader = undefined;
    this.#owes = work !== undefined && work.upstreamCalls > 0;
    reader?.resolve({ done: false, value });
  }

  #end(): void {
    this.#ended = true;
    if (!this.#running?.shared) this.#running?.work?.end();
    this.#release();
    this.#deliverEnd();
  }

  #deliverEnd(): void {
    const value = this.#lastResult;
    if (!value || !this.#reader) {
      this.#reader?.resolve(DONE);
      return;
    }
    this.#lastResult = undefined;
    this.#deliver({ result: value }, value);
  }
}

/** Takes the place of graphql's `subscribe`, which would run all events with one set of loaders and no deadline. */
export function useSubscriptions(
  services: Services,
  executor: Executor,
  share: ShareEvents | undefined,
): GatewayPlugin {
  const { counters } = services.store;

  async function release(events: Events, requestId: string): Promise<void> {
    try {
      await events.return?.();
    } catch (err) {
      services.runtime.logger.error({ requestId, err }, 'A subscription failed to end');
    }
  }

  function follow(operation: Operation, args: Args, opening: Work, events: Events): Subscription {
    const own: EventRunner = {
      run(rootValue) {
        const work = executor.startWork(operation, args);
        return { work, result: executor.run(operation, work, { ...args, rootValue }, execute) };
      },
    };
    // Or nested fields would let one subscription spend the operator's quota for ever, at the price of one query.
    async function charge(): Promise<void> {
      await takeRate(counters, known(operation, 'caller'));
      await takeBudget(counters, known(operation, 'caller'), known(operation, 'size').cost);
    }
    const subscription = new Subscription(events, share?.(operation, args, own) ?? own, charge, () => {
      void release(events, operation.id);
      opening.end();
    });
    operation.subscription = subscription;
    operation.stop = () => void subscription.return();
    return subscription;
  }

  async function subscribe(operation: Operation, args: Args): Promise<Subscription | ExecutionResult> {
    if (operation.cancelled) return {};
    const work = executor.startWork(operation, args);
    operation.stop = () => work.end();
    const opening = createSourceEventStream(args).then((source) => {
      if (!(Symbol.asyncIterator in source)) throw source.errors?.[0];
      const subscription = follow(operation, args, work, source[Symbol.asyncIterator]());
      // The client may have left, or the deadline passed, while the source was loading.
      if (work.ended) void subscription.return();
      return subscription;
    });
    try {
      return await work.within(opening);
    } catch (error) {
      return { errors: endInError(work, error).errors };
    } finally {
      work.finish();
    }
  }

  return {
    onSubscribe: ({ setSubscribeFn, context }) =>
      setSubscribeFn((args) => subscribe(context.wickgate, { ...args, contextValue: context })),
  };
}
