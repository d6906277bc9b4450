import type { Clock } from '../domain/clock.ts';

/**
 * A vendor counts a request when it arrives, which may be long after it was paid for: a handshake can take seconds. All
 * that is certain is that it has arrived once its reply is in. So it counts here until a whole window after that.
 */
export interface Arrivals {
  /** How long until this amount is sure to fit the limit at the vendor's end. 0 if it does now. */
  waitMs(amount: number, limit: number, windowMs: number): number;
  depart(amount: number): void;
  /** For a request that was never sent, the window is 0. */
  arrive(amount: number, windowMs: number): void;
}

export function createArrivals(clock: Clock): Arrivals {
  /** Oldest first. */
  const arrived: { readonly atMs: number; readonly amount: number }[] = [];
  let counted = 0;

  function expire(windowMs: number): void {
    const nowMs = clock.now();
    // A time in the future is from before the clock was set back.
    while (arrived[0] && (arrived[0].atMs + windowMs <= nowMs || arrived[0].atMs > nowMs)) {
      counted -= arrived.shift()?.amount ?? 0;
    }
  }

  return {
    waitMs(amount, limit, windowMs) {
      expire(windowMs);
      let excess = counted + amount - limit;
      if (excess <= 0) return 0;
      for (const { atMs, amount: freed } of arrived) {
        excess -= freed;
        if (excess <= 0) return atMs + windowMs - clock.now();
      }
      return windowMs;
    },
    depart(amount) {
      counted += amount;
    },
    arrive(amount, windowMs) {
      if (windowMs > 0) arrived.push({ atMs: clock.now(), amount });
      else counted -= amount;
    },
  };
}
