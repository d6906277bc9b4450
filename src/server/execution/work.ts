import { setMaxListeners } from 'node:events';
import type { Call } from '../../domain/call.ts';
import type { Clock, Stop } from '../../domain/clock.ts';
import { type Limits, overLimit } from '../guards/limits.ts';
import type { Freshness } from './answer.ts';

/** After the deadline has aborted the upstream calls, the fields that did arrive get this long to make a result. */
const WIND_DOWN_MS = 250;

/** One query, mutation or event being worked on: its requests to vendors, its deadline and its freshness. */
export class Work {
  readonly call: Call;
  upstreamCalls = 0;
  /** Absent until some part of the result says how long it holds. */
  freshness: Freshness | undefined;
  /** Why it was ended, once nothing more of it is wanted. */
  ended: { readonly reason: unknown } | undefined;
  finished = false;
  readonly #clock: Clock;
  readonly #limits: Limits;
  #controller: AbortController | undefined;
  #stopTimer: Stop | undefined;
  #onFinish: Stop | undefined;
  #reject: ((reason: unknown) => void) | undefined;

  constructor(callerId: string, clock: Clock, limits: Limits) {
    this.#clock = clock;
    this.#limits = limits;
    const work = this;
    this.call = {
      caller: callerId,
      priority: 'query',
      get signal() {
        return work.#signal();
      },
      spend() {
        if (++work.upstreamCalls <= limits.upstreamCalls) return;
        const cause = `The operation needs over ${limits.upstreamCalls} requests to vendors`;
        throw overLimit('upstreamCalls', cause, 'Ask for smaller pages or fewer nested fields.');
      },
      freshUntil(untilMs, isOutdated) {
        work.freshness ??= { untilMs, checks: new Set() };
        work.freshness.untilMs = Math.min(work.freshness.untilMs, untilMs);
        if (isOutdated) work.freshness.checks.add(isOutdated);
      },
    };
  }

  /** Rejects when the work is ended, or soon after the deadline if the resolvers take no notice of that. */
  within<T>(pending: PromiseLike<T>): Promise<T> {
    if (!this.finished) this.#stopTimer ??= this.#clock.after(this.#limits.deadlineMs, () => this.#expire());
    return new Promise((resolve, reject) => {
      this.#reject = reject;
      pending.then(resolve, reject);
      if (this.ended) reject(this.ended.reason);
    });
  }

  /** For work that has its result. */
  finish(): void {
    this.finished = true;
    this.#stopTimer?.();
    this.#onFinish?.();
    this.#reject = undefined;
  }

  onFinish(release: Stop): void {
    if (this.finished) release();
    else this.#onFinish = release;
  }

  /** Stops whatever still runs. */
  end(reason: unknown = new DOMException('Nobody waits for the answer.', 'AbortError')): void {
    this.ended ??= { reason };
    this.#reject?.(reason);
    this.finish();
    this.#controller?.abort(reason);
  }

  /** A signal is costly, and work that finds all in a cache needs none. */
  #signal(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController();
      // Each upstream call listens, and Node warns of a leak at the eleventh.
      setMaxListeners(0, this.#controller.signal);
      if (this.ended) this.#controller.abort(this.ended.reason);
    }
    return this.#controller.signal;
  }

  #expire(): void {
    const cause = `The operation took over ${this.#limits.deadlineMs} ms`;
    const late = overLimit('deadlineMs', cause, 'Retry, or ask for less.', true);
    this.#stopTimer = this.#clock.after(WIND_DOWN_MS, () => this.end(late));
    this.#signal();
    this.#controller?.abort(late);
  }
}
