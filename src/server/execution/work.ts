import { setMaxListeners } from 'node:events';
import type { Call } from '../../domain/call.ts';
import type { Clock, Stop } from '../../domain/clock.ts';
import { type Freshness, withPart } from '../../domain/freshness.ts';
import { type Limits, overLimit } from '../guards/limits.ts';

/** After the deadline has aborted the upstream calls, the fields that did arrive get this long to make a result. */
const WIND_DOWN_MS = 250;

/**
 * One query, mutation or event being worked on: its requests to vendors, its deadline and its freshness. It is a class
 * because V8 puts an object literal's getter in the old generation, where it would keep the whole operation alive.
 */
export class Work implements Call {
  readonly caller: string;
  readonly priority = 'query';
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
    this.caller = callerId;
  }

  readonly spend = (): void => {
    if (++this.upstreamCalls <= this.#limits.upstreamCalls) return;
    const cause = `The operation needs over ${this.#limits.upstreamCalls} requests to vendors`;
    throw overLimit('upstreamCalls', cause, 'Ask for smaller pages or fewer nested fields.');
  };

  readonly freshUntil = (untilMs: number, isOutdated?: () => boolean): void => {
    this.freshness = withPart(this.freshness, untilMs, isOutdated);
  };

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
  get signal(): AbortSignal {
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
    if (!this.signal.aborted) this.#controller?.abort(late);
  }
}
