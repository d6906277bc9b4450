import type { Stop } from '../../domain/clock.ts';
import type { Receiver } from '../../domain/mailbox.ts';
import type { Answer } from './answer.ts';
import type { Events, Execution } from './executor.ts';

export interface EventSenderOptions {
  readonly events: Events;
  runEvent(event: unknown): Execution;
  /** A promise while the send buffer is full. No event is pulled until it settles. */
  whenWritable(): Promise<void> | undefined;
  send(answer: Answer): void;
  /** After an event whose nested fields asked a vendor. It rejects if the caller may not go on. */
  charge(): Promise<void>;
  onDone(): void;
  onError(error: unknown): void;
}

/**
 * Moves a subscription's events to its reader, one at a time and at the reader's pace.
 *
 * A tick runs this for thousands of sockets, and pays for each object that it touches with a cache miss. So it is a
 * class where the rest of the code has closures, and runs on callbacks where the rest has `await`.
 */
export class EventSender implements Receiver<unknown> {
  readonly #options: EventSenderOptions;
  #stopped = false;
  #pulling = false;
  #wanted = false;
  #cancelEvent: Stop | undefined;

  constructor(options: EventSenderOptions) {
    this.#options = options;
    // Not at once, so that the caller has the sender in hand before the first event can end it.
    queueMicrotask(() => this.#pull());
  }

  stop(): void {
    this.#stopped = true;
    this.#cancelEvent?.();
  }

  resolve(step: IteratorResult<unknown>): void {
    if (this.#stopped) return;
    try {
      if (step.done) this.#options.onDone();
      else this.#deliver(this.#options.runEvent(step.value));
    } catch (error) {
      this.reject(error);
    }
  }

  reject(error: unknown): void {
    if (!this.#stopped) this.#options.onError(error);
  }

  #deliver(execution: Execution): void {
    const { outcome } = execution;
    if (outcome instanceof Promise || execution.askedVendors()) {
      this.#pullAfter(this.#deliverLater(execution));
      return;
    }
    this.#options.send(outcome);
    this.#pull();
  }

  async #deliverLater({ outcome, cancel, askedVendors }: Execution): Promise<void> {
    this.#cancelEvent = cancel;
    const answer = await outcome;
    this.#cancelEvent = undefined;
    if (this.#stopped) return;
    this.#options.send(answer);
    if (askedVendors()) await this.#options.charge();
  }

  #pullAfter(wait: Promise<void>): void {
    wait.then(() => this.#pull()).catch((error: unknown) => this.reject(error));
  }

  /** A backlog calls back at once, so this loops where it would otherwise recurse thousands deep. */
  #pull(): void {
    this.#wanted = true;
    if (this.#pulling) return;
    this.#pulling = true;
    while (this.#wanted && !this.#stopped) {
      this.#wanted = false;
      const { events, whenWritable } = this.#options;
      const full = whenWritable();
      if (full) this.#pullAfter(full);
      else if (events.nextTo) events.nextTo(this);
      else this.#pullByPromise();
    }
    this.#pulling = false;
  }

  #pullByPromise(): void {
    this.#options.events.next().then(
      (step) => this.resolve(step),
      (error: unknown) => this.reject(error),
    );
  }
}
