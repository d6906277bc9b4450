import type { Client, Operation, Result } from './client.ts';
import { WickgateError } from './errors.ts';

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 10_000;

export interface RetryOptions {
  readonly signal: AbortSignal;
  /** Each failure. After one that is not `retryable` there is no further attempt. */
  onError(error: WickgateError): void;
}

/**
 * Runs `attempt` until it returns, fails for good, or the signal aborts. An attempt that got somewhere calls
 * `progressed`, which makes the next wait short again.
 */
export async function keepTrying(
  attempt: (progressed: () => void) => Promise<void>,
  options: RetryOptions,
): Promise<void> {
  const { signal, onError } = options;
  let failures = 0;
  while (!signal.aborted) {
    try {
      return await attempt(() => {
        failures = 0;
      });
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof WickgateError)) throw error;
      onError(error);
      if (!error.retryable) return;
      // The jitter keeps a gateway's clients from all coming back in the same instant after it restarts.
      const backoffMs = Math.min(FIRST_WAIT_MS * 2 ** failures++, LONGEST_WAIT_MS) * (0.5 + Math.random() / 2);
      await pause(backoffMs + (error.retryAfterSeconds ?? 0) * 1000, signal);
    }
  }
}

/** A subscription as one attempt: it rejects when the subscription ends, and resolves when the signal aborts. */
export function untilEnded<Data, Variables extends Record<string, unknown>>(
  client: Client,
  operation: Operation<Data, Variables>,
  variables: Variables,
  signal: AbortSignal,
  next: (result: Result<Data>) => void,
  subscribed?: () => void,
): Promise<void> {
  const attempt = childOf(signal);
  return new Promise<void>((resolve, reject) => {
    if (signal.aborted) return resolve();
    const unsubscribe = client.subscribe(operation, variables, { next, subscribed, end: reject });
    attempt.signal.addEventListener('abort', () => resolve(unsubscribe()));
  }).finally(() => attempt.abort());
}

export function pause(delayMs: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) return resolve();
    const wake = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, Math.min(delayMs, 2 ** 31 - 1));
    signal.addEventListener('abort', wake);
  });
}

/** A controller that also aborts with its parent. */
export function childOf(parent: AbortSignal): AbortController {
  const child = new AbortController();
  if (parent.aborted) child.abort();
  parent.addEventListener('abort', () => child.abort(), { signal: child.signal });
  return child;
}
