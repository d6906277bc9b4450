import { setMaxListeners } from 'node:events';
import type { Call } from '../domain/call.ts';
import type { Demand } from './queue.ts';
import { callersOf, MAX_PAYERS } from './shares.ts';

/** Equal requests in flight, each shared by all who wait for it. */
export interface SharedRequests<T> {
  /** The work belongs to none of its waiters, and is cancelled when the last one leaves. If `start` throws, so does this. */
  join(key: string, call: Call, start: (demand: Demand) => Promise<T>): Promise<T>;
}

interface SharedRequest<T> {
  readonly result: Promise<T>;
  readonly controller: AbortController;
  readonly demand: { priority: Call['priority'] };
  /** The first few waiters with different callers, whose shares may pay. */
  readonly payers: Call[];
  waiters: number;
}

/** `onNewPayer` is called when a request that may be waiting for one caller's share gains another. */
export function createSharedRequests<T>(onNewPayer?: () => void): SharedRequests<T> {
  const requests = new Map<string, SharedRequest<T>>();

  function forget(key: string, request: SharedRequest<T>): void {
    if (requests.get(key) === request) requests.delete(key);
  }

  function begin(key: string, call: Call, start: (demand: Demand) => Promise<T>): SharedRequest<T> {
    const controller = new AbortController();
    const payers = [call];
    const { caller, priority } = call;
    const demand = { signal: controller.signal, caller, priority, onBehalfOf: () => payers.flatMap(callersOf) };
    const result = start(demand).finally(() => forget(key, request));
    const request: SharedRequest<T> = { result, controller, demand, payers, waiters: 0 };
    requests.set(key, request);
    return request;
  }

  function addPayer({ payers }: SharedRequest<T>, call: Call): void {
    const isKnown = payers.some(({ caller, onBehalfOf }) => caller === call.caller && onBehalfOf === call.onBehalfOf);
    if (isKnown || payers.length >= MAX_PAYERS) return;
    payers.push(call);
    onNewPayer?.();
  }

  return {
    join: (key, call, start) =>
      new Promise((resolve, reject) => {
        const { signal } = call;
        signal.throwIfAborted();
        const request = requests.get(key) ?? begin(key, call, start);
        request.waiters++;
        if (call.priority === 'live') request.demand.priority = 'live';
        addPayer(request, call);

        function leave(): void {
          reject(signal.reason);
          if (--request.waiters > 0) return;
          forget(key, request);
          request.controller.abort();
        }
        // One operation may wait for hundreds of requests, which Node would report as a leak.
        setMaxListeners(0, signal);
        signal.addEventListener('abort', leave);
        request.result.then(resolve, reject).finally(() => signal.removeEventListener('abort', leave));
      }),
  };
}
