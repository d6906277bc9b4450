export interface MailboxOptions<T> {
  /** The most unread messages. */
  readonly capacity: number;
  /** What the reader gets, in place of all unread messages, when one more arrives. */
  overflowError(): Error;
  /** Whether `next` makes the newest unread message needless. */
  replaces?(unread: T, next: T): boolean;
  /** Called once, when the reader leaves or the mailbox fails. */
  onClose(): void;
}

/** The two ends of a promise of the next message. */
export interface Receiver<T> {
  resolve(step: IteratorResult<T>): void;
  reject(error: unknown): void;
}

/** For one reader, who waits for one message at a time. */
export interface Messages<T> extends AsyncIterableIterator<T> {
  /** `next` without its promise, of which a tick would make thousands. It may call back at once. */
  nextTo(receiver: Receiver<T>): void;
}

const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/**
 * A bounded queue for one subscriber. Unlike an async generator's, its `return()` works while the reader waits. A tick
 * passes through thousands, and pays for each object that it touches with a cache miss, so it is one object.
 */
export class Mailbox<T extends object> implements Messages<T> {
  readonly #options: MailboxOptions<T>;
  /** Last first. Both are absent rather than empty. */
  #opening: T[] | undefined;
  #unread: T[] | undefined;
  #amend: ((first: T) => T) | undefined;
  #waiting: Receiver<T> | undefined;
  #failure: { error: unknown } | undefined;
  #isOpen = true;

  constructor(options: MailboxOptions<T>) {
    this.#options = options;
  }

  /** Before any reading: messages that go first and do not count, and a change to the first that the reader gets. */
  startWith(opening: readonly T[], amend?: (first: T) => T): void {
    this.#opening = opening.length > 0 ? opening.toReversed() : undefined;
    this.#amend = amend;
  }

  push(message: T): void {
    if (!this.#isOpen) return;
    if (this.#waiting) {
      this.#hand(this.#waiting, message);
      return;
    }
    this.#unread ??= [];
    const unread = this.#unread;
    const { capacity, replaces, overflowError } = this.#options;
    const newest = unread.at(-1);
    if (newest && replaces?.(newest, message)) {
      unread[unread.length - 1] = message;
    } else if (unread.push(message) > capacity) {
      this.#unread = undefined;
      this.fail(overflowError());
    }
  }

  /** The reader gets the error after the messages before it. */
  fail(error: unknown): void {
    if (!this.#isOpen) return;
    this.#failure = { error };
    this.#close();
  }

  /** Whether a pushed message still waits for the reader. */
  hasUnread(): boolean {
    return this.#unread !== undefined;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  nextTo(receiver: Receiver<T>): void {
    this.#waiting = receiver;
    if (!this.#isOpen || this.#opening || this.#unread) this.#deliver(receiver);
  }

  next(): Promise<IteratorResult<T>> {
    return new Promise((resolve, reject) => this.nextTo({ resolve, reject }));
  }

  async return(): Promise<IteratorResult<T>> {
    this.#opening = undefined;
    this.#unread = undefined;
    this.#failure = undefined;
    this.#close();
    return DONE;
  }

  #close(): void {
    if (this.#isOpen) {
      this.#isOpen = false;
      this.#options.onClose();
    }
    if (this.#waiting) this.#deliver(this.#waiting);
  }

  /** State changes before the receiver is called, since it may ask for the next message from inside the call. */
  #deliver(receiver: Receiver<T>): void {
    const message = this.#opening?.pop() ?? this.#unread?.shift();
    if (this.#opening?.length === 0) this.#opening = undefined;
    if (this.#unread?.length === 0) this.#unread = undefined;
    if (message) {
      this.#hand(receiver, message);
      return;
    }
    const failure = this.#failure;
    this.#failure = undefined;
    this.#waiting = undefined;
    if (failure) receiver.reject(failure.error);
    else receiver.resolve(DONE);
  }

  #hand(receiver: Receiver<T>, message: T): void {
    const amend = this.#amend;
    this.#amend = undefined;
    this.#waiting = undefined;
    receiver.resolve({ done: false, value: amend ? amend(message) : message });
  }
}
