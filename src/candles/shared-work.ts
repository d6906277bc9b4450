import type { Call } from '../domain/call.ts';
import { GatewayError } from '../domain/errors.ts';
import { createSharedRequests } from '../upstream/shared-requests.ts';

/** Runs the work, or waits for the run under the same key. It is cancelled when its last caller gives up. */
export type ShareWork<T> = (key: string, call: Call, work: (call: Call) => Promise<T>) => Promise<T>;

/** For work that makes upstream calls of its own. Those are charged to the caller who started it. */
export function createSharedWork<T>(): ShareWork<T> {
  const running = createSharedRequests<T>();
  return async function share(key, call, work): Promise<T> {
    let started = false;
    try {
      return await running.join(key, call, (demand) => {
        started = true;
        return work({ ...demand, spend: (source) => call.spend(source) });
      });
    } catch (error) {
      // The starter's allowance ran out, which says nothing about this caller's.
      if (!started && error instanceof GatewayError && error.code === 'LIMIT_EXCEEDED') return share(key, call, work);
      throw error;
    }
  };
}
