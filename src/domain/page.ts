import { badInput } from './errors.ts';
import type { Provenance, Warning } from './provenance.ts';

export interface Edge<T> {
  readonly cursor: string;
  readonly node: T;
}

/** One page of any list. */
export interface Page<T> {
  readonly edges: readonly Edge<T>[];
  readonly hasPreviousPage: boolean;
  readonly hasNextPage: boolean;
  /** Where to go on from, when a bounded search got further than the last edge. */
  readonly endCursor?: string;
  readonly provenance: readonly Provenance[];
  readonly warnings: readonly Warning[];
}

export interface PageRequest {
  readonly first: number;
  readonly after?: string;
}

export const DEFAULT_PAGE_SIZE = 50;
export const MAX_PAGE_SIZE = 500;

export function parsePageRequest(args: { first?: number | null; after?: string | null }): PageRequest {
  const first = args.first ?? DEFAULT_PAGE_SIZE;
  if (first < 0 || first > MAX_PAGE_SIZE) throw badInput(`\`first\` must be from 0 to ${MAX_PAGE_SIZE}, not ${first}.`);
  return { first, after: args.after ?? undefined };
}
