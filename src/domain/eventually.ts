/** A value that is in hand, or on its way. Resolvers that return no promise are much cheaper to execute. */
export type Eventually<T> = T | Promise<T>;

export function andThen<T, U>(value: Eventually<T>, next: (value: T) => Eventually<U>): Eventually<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

export function orElse<T>(attempt: () => Eventually<T>, recover: (error: unknown) => Eventually<T>): Eventually<T> {
  try {
    const value = attempt();
    return value instanceof Promise ? value.catch(recover) : value;
  } catch (error) {
    return recover(error);
  }
}

/** Starts both at once. The second's throw becomes a rejection, or the first's own would go unhandled. */
export function both<A, B>(first: () => Eventually<A>, second: () => Eventually<B>): Eventually<[A, B]> {
  const a = first();
  const b = orElse(second, (error) => Promise.reject(error));
  return a instanceof Promise || b instanceof Promise ? Promise.all([a, b]) : [a, b];
}
