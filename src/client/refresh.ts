import { childOf, keepTrying, pause, type RetryOptions } from './retry.ts';

/**
 * Runs `read` now and `everyMs` after each success, one at a time, with retries. An error that is not `retryable`
 * waits for the next turn. Returns a function that brings the next run forward.
 */
export function keepRefreshing(read: () => Promise<void>, everyMs: number, options: RetryOptions): () => void {
  const { signal } = options;
  let wait: AbortController | undefined;
  void (async () => {
    while (!signal.aborted) {
      // Made before the read, so that a request which comes during it leads to another.
      wait = childOf(signal);
      await keepTrying(read, options);
      await pause(everyMs, wait.signal);
      wait.abort();
    }
  })();
  return () => wait?.abort();
}
