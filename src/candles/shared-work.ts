import { setMaxListeners } from 'node:events';
import type { Call } from '../domain/call.ts';
import { GatewayError } from '../domain/errors.ts';

/** Upstream work that any number of callers wait for. It is cancelled when the last of them gives up. */
export interface SharedWork<T> {
  /** False once it has ended or been cancelled. */
  readonly joinable: () => boolean;
  /** Rejects with the reason of the caller's own signal if that aborts. */
  join(call: Call): Promise<T>;
}

/** The work is charged to `starter`, who must join it in the same tick. */
export function startSharedWork<T>(starter: Call, work: (call: Call) => Promise<T>): SharedWork<T> {
  const controller = new AbortController();
  const { caller, priority } = starter;
  let waiting = 0;
  let ended = false;
  const result = work({
    caller,
    priority,
    signal: controller.signal,
    spend: (source) => starter.spend(source),
  }).finally(() => {
    ended = true;
  });

  function wait({ signal }: Call): Promise<T> {
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        reject(signal.reason);
        if (--waiting === 0) controller.abort(signal.reason);
      };
      waiting++;
      result.then(resolve, reject).finally(() => signal.removeEventListener('abort', leave));
      // One page waits for dozens of windows, which Node would take for a leak.
      setMaxListeners(0, signal);
      if (signal.aborted) leave();
      else signal.addEventListener('abort', leave, { once: true });
    });
  }

  return {
    joinable: () => !ended && !controller.signal.aborted,
    async join(call) {
      try {
        return await wait(call);
      } catch (error) {
        // The starter's own allowance ran out, which says nothing about this caller's.
        const isTheirs = error instanceof GatewayError && error.code === 'LIMIT_EXCEEDED' && call !== starter;
        if (isTheirs) return work(call);
        throw error;
      }
    },
  };
}
