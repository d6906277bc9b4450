import type { ExecutionResult } from 'graphql';
import { isAsyncIterable } from 'graphql-yoga';
import { SlowReaderError } from '../../domain/errors.ts';
import type { ClientError } from '../execution/errors.ts';
import { cancel, type Operation } from '../execution/operation.ts';
import { forYoga, type Result } from '../execution/outcomes.ts';
import { FrameWriter, headOf } from '../fast/direct-frames.ts';
import type { Parts } from '../parts.ts';
import type { Channel } from './channel.ts';

const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/** Thrown to make graphql-ws end an operation with an `error` message. */
export class OperationFailure extends Error {
  readonly errors: readonly ClientError[];

  constructor(errors: readonly ClientError[]) {
    super('The operation failed.');
    this.errors = errors;
  }
}

/**
 * One operation as graphql-ws reads it. Even a query is an iterator, handed over before it starts, because `return` is
 * the one way in which the library says that the client has left. An async generator would not hear that while it waits.
 */
export class SocketOperation implements AsyncIterableIterator<ExecutionResult> {
  readonly #parts: Parts;
  readonly #channel: Channel;
  readonly #id: string;
  readonly #operation: Operation;
  #start: (() => Promise<Result | AsyncIterable<Result>>) | undefined;
  #pull: (() => Promise<IteratorResult<Result>>) | undefined;
  #interrupt: ((step: typeof DONE) => void) | undefined;

  constructor(
    parts: Parts,
    channel: Channel,
    id: string,
    operation: Operation,
    start: () => Promise<Result | AsyncIterable<Result>>,
  ) {
    this.#parts = parts;
    this.#channel = channel;
    this.#id = id;
    this.#operation = operation;
    this.#start = start;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<ExecutionResult>> {
    return new Promise((resolve, reject) => {
      this.#interrupt = resolve;
      this.#step().then(resolve, reject);
    });
  }

  async return(): Promise<typeof DONE> {
    cancel(this.#operation);
    this.#interrupt?.(DONE);
    return DONE;
  }

  async #step(): Promise<IteratorResult<ExecutionResult>> {
    const start = this.#start;
    this.#start = undefined;
    const only = start && this.#follow(await start());
    if (this.#operation.cancelled) return DONE;
    if (only) return this.#deliver(only);
    await this.#channel.whenWritable();
    const step = (await this.#pull?.()) ?? DONE;
    return step.done ? DONE : this.#deliver(step.value);
  }

  /** Gives the result of an operation that has just one. */
  #follow(outcome: Result | AsyncIterable<Result>): Result | undefined {
    if (!isAsyncIterable<Result>(outcome)) return outcome;
    const operation = this.#operation;
    const { subscription } = operation;
    const results = outcome[Symbol.asyncIterator]();
    const { stop } = operation;
    // Through the plugins too, so that they hear of the end.
    operation.stop = () => {
      stop?.();
      results.return?.().catch(() => {});
    };
    if (operation.cancelled) operation.stop();
    this.#pull = () => results.next();
    if (!subscription) return undefined;

    subscription.onFailure = (error) => error instanceof SlowReaderError && this.#channel.tooSlow(error);
    if (!this.#parts.fastPaths.includes('direct-frames')) return undefined;
    const writer = new FrameWriter(subscription, this.#channel, this.#id);
    this.#pull = () =>
      writer.next().then((step) => (step.done ? DONE : { value: this.#parts.engine.mask(operation, step.value) }));
    return undefined;
  }

  #deliver(result: Result): IteratorResult<ExecutionResult> {
    const { errors } = result;
    if (errors && result.data === undefined && !('hasNext' in result)) {
      cancel(this.#operation);
      throw new OperationFailure(errors);
    }
    const { answer } = this.#operation;
    if (answer) this.#channel.send(`${headOf(this.#id)}${answer.json}}`);
    return answer ? DONE : { value: forYoga(result) };
  }
}
