import type { Call } from '../domain/call.ts';

/** The cheapest real call that shows one route to work, for `wickgate doctor`. It rejects if the route is broken. */
export interface Probe {
  readonly name: string;
  run(call: Call): Promise<ProbeResult>;
}

export interface ProbeResult {
  readonly verdict: 'pass' | 'unproved' | 'note';
  /** One line for the operator. It may hold a vendor's text, which is cleaned before it is shown. */
  readonly detail?: string;
}

/** A real row was decoded. */
export function proved(detail?: string): ProbeResult {
  return { verdict: 'pass', detail };
}

/** The route answered, but with nothing that shows whether its rows can be read. */
export function unproved(reason: string): ProbeResult {
  return { verdict: 'unproved', detail: reason };
}

/** An optional part that this plan or deployment lacks. */
export function absent(note: string): ProbeResult {
  return { verdict: 'note', detail: note };
}

/** Proved by a decoded row, or by a list that has one. `whyNone` explains an empty reply. */
export function provedBy(decoded: unknown, whyNone = 'the reply held no row'): ProbeResult {
  const isEmpty = Array.isArray(decoded) ? decoded.every((row) => row == null) : decoded == null;
  return isEmpty ? unproved(whyNone) : proved();
}
