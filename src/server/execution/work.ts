import { setMaxListeners } from 'node:events';
import type { Call } from '../../domain/call.ts';
import type { Clock } from '../../domain/clock.ts';
import type { CandleTap, Context, Services } from '../../graphql/context.ts';
import type { Caller } from '../auth/callers.ts';
import { type Limits, overLimit } from '../guards/limits.ts';

/** One query, mutation or event being worked on. */
export interface Work {
  readonly context: Context;
  abort(reason?: unknown): void;
  askedVendors(): boolean;
}

/** After the deadline has aborted the upstream calls, the fields that did arrive get this long to make a result. */
const WIND_DOWN_MS = 250;

export function startWork(services: Services, caller: Caller, limits: Limits, candleTap: CandleTap): Work {
  // Node makes the signal only when it is read, and most events never read it.
  const controller = new AbortController();
  let upstreamCalls = 0;
  const call: Call = {
    caller: caller.id,
    priority: 'query',
    get signal() {
      // Each upstream call listens, and Node warns of a leak at the eleventh.
      setMaxListeners(0, controller.signal);
      return controller.signal;
    },
    spend() {
      if (++upstreamCalls <= limits.upstreamCalls) return;
      const cause = `The operation needs over ${limits.upstreamCalls} requests to vendors`;
      throw overLimit('upstreamCalls', cause, 'Ask for smaller pages or fewer nested fields.');
    },
  };
  return {
    context: { services, call, scopes: caller.scopes, candleTap },
    abort: (reason) => controller.abort(reason),
    askedVendors: () => upstreamCalls > 0,
  };
}

/** Aborts the work at the deadline, and rejects soon after if it takes no notice. */
export function withinDeadline<T>(pending: Promise<T>, work: Work, clock: Clock, deadlineMs: number): Promise<T> {
  return new Promise((resolve, reject) => {
    let stop = clock.after(deadlineMs, () => {
      const late = overLimit('deadlineMs', `The operation took over ${deadlineMs} ms`, 'Retry, or ask for less.', true);
      stop = clock.after(WIND_DOWN_MS, () => reject(late));
      work.abort(late);
    });
    pending.then(
      (value) => {
        stop();
        resolve(value);
      },
      (error: unknown) => {
        stop();
        reject(error);
      },
    );
  });
}
