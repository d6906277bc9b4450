import type { Clock } from '../../../domain/clock.ts';
import { HOUR_MS } from '../../../domain/time.ts';

/** Something that a node's refusal has taught. It is forgotten after a while, since plans and limits change. */
export interface Learnt<T> {
  get(): T;
  set(value: T): void;
}

export function createLearnt<T>(clock: Clock, assumed: T, keepMs = HOUR_MS): Learnt<T> {
  let learnt = { value: assumed, untilMs: 0 };
  return {
    get: () => (clock.now() < learnt.untilMs ? learnt.value : assumed),
    set(value) {
      learnt = { value, untilMs: clock.now() + keepMs };
    },
  };
}
