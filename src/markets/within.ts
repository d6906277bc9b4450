import type { Clock } from '../domain/clock.ts';

/** What the work gives, or `fallback` once the time is up. The work itself goes on. */
export function within<T>(clock: Clock, waitMs: number, work: Promise<T>, fallback: T): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = clock.after(waitMs, () => resolve(fallback));
    work.then(resolve, reject).finally(stop);
  });
}
