import type { Sourced, Warning } from '../../../domain/provenance.ts';
import type { Fetcher } from '../../../upstream/http.ts';

/** A decoded reply, with what had to be left out of it. */
export interface Reading<T> {
  readonly value: T;
  readonly warnings?: readonly Warning[];
}

/** Moves the warnings from inside a fetcher's value to beside it. */
export function withWarnings<Args, T>(fetch: Fetcher<Args, Reading<T>>): Fetcher<Args, T> {
  return async (args, call): Promise<Sourced<T>> => {
    const { value: reading, provenance, warnings = [] } = await fetch(args, call);
    return { value: reading.value, provenance, warnings: [...warnings, ...(reading.warnings ?? [])] };
  };
}
