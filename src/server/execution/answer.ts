import type { ExecutionResult } from 'graphql';

/** A result as it goes on the wire. Several callers may get the same one, so it never changes. */
export interface Answer {
  /** As text, or in UTF-8 where that saves a conversion. */
  readonly json: string | Buffer;
  /** Whether it is kept to be sent again. */
  readonly kept?: boolean;
  /** For one that has a single reader: lets its memory be written over. */
  readonly release?: () => void;
}

/** Stands for an answer in Yoga, which serialises a result with its `stringify`. */
export function standIn({ json }: Answer): ExecutionResult & { stringify(): string } {
  return { data: {}, stringify: () => String(json) };
}
