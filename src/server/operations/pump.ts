import type { Stop } from '../../domain/clock.ts';
import type { Receiver } from '../../domain/mailbox.ts';
import type { Answer } from './answer.ts';
import type { Events, Execution } from './executor.ts';

export interface PumpOptions {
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
 * Moves a subscription's events to its reader, one at a time and at the reader's pace. It runs on callbacks and not on
 * `await`, so that the usual event, whose answer is at hand, reaches thousands of sockets without a promise for each.
 */
export function startPump({ events, runEvent, whenWritable, send, charge, onDone, onError }: PumpOptions): Stop {
  let state: 'idle' | 'pulling' | 'wanted' | 'stopped' = 'idle';
  let cancelEvent: Stop | undefined;
  const isIn = (wanted: typeof state): boolean => state === wanted;

  const receiver: Receiver<unknown> = {
    resolve(step) {
      if (isIn('stopped')) return;
      try {
        if (step.done) onDone();
        else deliver(runEvent(step.value));
      } catch (error) {
        receiver.reject(error);
      }
    },
    reject(error) {
      if (!isIn('stopped')) onError(error);
    },
  };

  function deliver({ outcome, cancel, askedVendors }: Execution): void {
    if (!(outcome instanceof Promise || askedVendors())) {
      send(outcome);
      pull();
      return;
    }
    cancelEvent = cancel;
    Promise.resolve(outcome)
      .then(async (answer) => {
        cancelEvent = undefined;
        if (isIn('stopped')) return;
        send(answer);
        if (askedVendors()) await charge();
      })
      .then(pull)
      .catch(receiver.reject);
  }

  /** A backlog calls back at once, so this loops where it would otherwise recurse thousands deep. */
  function pull(): void {
    if (isIn('pulling')) state = 'wanted';
    if (!isIn('idle')) return;
    do {
      state = 'pulling';
      const full = whenWritable();
      if (full) full.then(pull, receiver.reject);
      else if (events.nextTo) events.nextTo(receiver);
      else events.next().then(receiver.resolve, receiver.reject);
    } while (isIn('wanted'));
    if (isIn('pulling')) state = 'idle';
  }

  // Not at once, so that the caller has the means to stop the pump before the first event can end it.
  queueMicrotask(pull);
  return () => {
    state = 'stopped';
    cancelEvent?.();
  };
}
