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

export interface Mailbox<T> {
  push(message: T): void;
  /** The reader gets the error after the messages before it. */
  fail(error: unknown): void;
  /** For one reader, with one `next()` pending at a time. */
  readonly messages: AsyncIterableIterator<T>;
}

const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/** A bounded queue for one subscriber. Unlike an async generator's, its `return()` works while the reader waits. */
export function createMailbox<T extends object>(options: MailboxOptions<T>): Mailbox<T> {
  const unread: T[] = [];
  let waiting: { resolve(result: IteratorResult<T>): void; reject(error: unknown): void } | undefined;
  let failure: { error: unknown } | undefined;
  let open = true;

  function close(): void {
    if (!open) return;
    open = false;
    options.onClose();
  }

  function fail(error: unknown): void {
    if (!open) return;
    if (waiting) waiting.reject(error);
    else failure = { error };
    waiting = undefined;
    close();
  }

  function push(message: T): void {
    if (!open) return;
    const newest = unread.at(-1);
    if (waiting) {
      waiting.resolve({ done: false, value: message });
      waiting = undefined;
    } else if (newest && options.replaces?.(newest, message)) {
      unread[unread.length - 1] = message;
    } else if (unread.push(message) > options.capacity) {
      unread.length = 0;
      fail(options.overflowError());
    }
  }

  const messages: AsyncIterableIterator<T> = {
    [Symbol.asyncIterator]: () => messages,
    next() {
      const value = unread.shift();
      if (value) return Promise.resolve({ done: false, value });
      if (failure) {
        const { error } = failure;
        failure = undefined;
        return Promise.reject(error);
      }
      if (!open) return Promise.resolve(DONE);
      return new Promise((resolve, reject) => {
        waiting = { resolve, reject };
      });
    },
    return() {
      unread.length = 0;
      failure = undefined;
      waiting?.resolve(DONE);
      waiting = undefined;
      close();
      return Promise.resolve(DONE);
    },
  };

  return { push, fail, messages };
}
