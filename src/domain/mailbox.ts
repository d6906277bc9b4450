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

export interface Mailbox<T> {
  push(message: T): void;
  /** The reader gets the error after the messages before it. */
  fail(error: unknown): void;
  /** Whether a message still waits for the reader. */
  hasUnread(): boolean;
  readonly messages: Messages<T>;
}

const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/** A bounded queue for one subscriber. Unlike an async generator's, its `return()` works while the reader waits. */
export function createMailbox<T extends object>(options: MailboxOptions<T>): Mailbox<T> {
  const unread: T[] = [];
  let waiting: Receiver<T> | undefined;
  let failure: { error: unknown } | undefined;
  let open = true;

  /** State changes before the receiver is called, since it may ask for the next message from inside the call. */
  function deliver(): void {
    const receiver = waiting;
    if (!receiver) return;
    waiting = undefined;
    const value = unread.shift();
    const failed = value ? undefined : failure;
    if (failed) {
      failure = undefined;
      receiver.reject(failed.error);
    } else {
      receiver.resolve(value ? { done: false, value } : DONE);
    }
  }

  function close(): void {
    if (open) {
      open = false;
      options.onClose();
    }
    deliver();
  }

  function fail(error: unknown): void {
    if (!open) return;
    failure = { error };
    close();
  }

  function push(message: T): void {
    if (!open) return;
    const receiver = waiting;
    if (receiver) {
      waiting = undefined;
      receiver.resolve({ done: false, value: message });
      return;
    }
    const newest = unread.at(-1);
    if (newest && options.replaces?.(newest, message)) {
      unread[unread.length - 1] = message;
    } else if (unread.push(message) > options.capacity) {
      unread.length = 0;
      fail(options.overflowError());
    }
  }

  const messages: Messages<T> = {
    [Symbol.asyncIterator]: () => messages,
    nextTo(receiver) {
      waiting = receiver;
      if (!open || unread.length > 0) deliver();
    },
    next: () => new Promise((resolve, reject) => messages.nextTo({ resolve, reject })),
    return() {
      unread.length = 0;
      failure = undefined;
      close();
      return Promise.resolve(DONE);
    },
  };

  return { push, fail, hasUnread: () => unread.length > 0, messages };
}
