import { setMaxListeners } from 'node:events';
import type { Call } from '../domain/call.ts';
import type { Demand } from './queue.ts';

/** Equal requests in flight, each shared by all who wait for it. */
export interface Flights<T> {
  /** The work belongs to none of its waiters, and is cancelled when the last one leaves. If `start` throws, so does this. */
  join(key: string, call: Call, start: (demand: Demand) => Promise<T>): Promise<T>;
}

interface Flight<T> {
  readonly result: Promise<T>;
  readonly controller: AbortController;
  readonly demand: { priority: Call['priority'] };
  waiters: number;
}

export function createFlights<T>(): Flights<T> {
  const flights = new Map<string, Flight<T>>();

  function forget(key: string, flight: Flight<T>): void {
    if (flights.get(key) === flight) flights.delete(key);
  }

  function launch(key: string, { caller, priority }: Call, start: (demand: Demand) => Promise<T>): Flight<T> {
    const controller = new AbortController();
    const demand = { signal: controller.signal, caller, priority };
    const result = start(demand).finally(() => forget(key, flight));
    const flight: Flight<T> = { result, controller, demand, waiters: 0 };
    flights.set(key, flight);
    return flight;
  }

  return {
    join: (key, call, start) =>
      new Promise((resolve, reject) => {
        const { signal } = call;
        signal.throwIfAborted();
        const flight = flights.get(key) ?? launch(key, call, start);
        flight.waiters++;
        if (call.priority === 'live') flight.demand.priority = 'live';

        function leave(): void {
          reject(signal.reason);
          if (--flight.waiters > 0) return;
          forget(key, flight);
          flight.controller.abort();
        }
        // One operation may wait for hundreds of requests, which Node would report as a leak.
        setMaxListeners(0, signal);
        signal.addEventListener('abort', leave);
        flight.result.then(resolve, reject).finally(() => signal.removeEventListener('abort', leave));
      }),
  };
}
