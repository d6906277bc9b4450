import type { Provenance } from '../../domain/provenance.ts';
import type { SourceOrder } from '../../sources/onchain-order.ts';
import type { Question, Route } from './routes.ts';

/** What one reply said about an entity. */
export interface Report<Facts> {
  readonly facts: Facts;
  readonly provenance: Provenance;
}

/** One route's turn at one entity. `done` never rejects, and is absent if there was no wait. */
export interface Attempt {
  readonly done?: Promise<void>;
  finished: boolean;
}

/** All that one operation has learnt about one pool or token. */
export interface Entity<Facts> {
  /** The first form in which the operation met it, which may be a bare reference. */
  readonly seed: Facts;
  readonly reports: Report<Facts>[];
  /** Whether a field asked for it by address alone. */
  isRoot: boolean;
  // The rest is made on first use: most entities are rows of a list, of which nothing more is asked.
  attempts: Map<Route<Facts>, Attempt> | undefined;
  failures: Map<Route<Facts>, unknown> | undefined;
  /** The replies that gave a value to a client. */
  used: Set<Provenance> | undefined;
  /** Fields of it that are still being resolved. */
  pending: Promise<unknown>[] | undefined;
}

export function createEntity<Facts>(seed: Facts): Entity<Facts> {
  return {
    seed,
    reports: [],
    isRoot: false,
    attempts: undefined,
    failures: undefined,
    used: undefined,
    pending: undefined,
  };
}

export function noteAttempt<Facts>(entity: Entity<Facts>, route: Route<Facts>, attempt: Attempt): void {
  entity.attempts ??= new Map();
  entity.attempts.set(route, attempt);
}

export function noteFailure<Facts>(entity: Entity<Facts>, route: Route<Facts>, error: unknown): void {
  entity.failures ??= new Map();
  entity.failures.set(route, error);
}

/** One question about one entity. */
export interface Need<Facts> {
  readonly entity: Entity<Facts>;
  readonly question: Question<Facts>;
  /** For a fact with parts, of which a source may have only some. */
  readonly isEnough?: (facts: Facts) => boolean;
}

export function answers<Facts>(facts: Facts, question: Question<Facts>): boolean {
  return question.some((fact) => facts[fact] !== undefined);
}

/** Of the reports that answer the question, the one whose source comes first in its order; a stale one last. */
export function bestReport<Facts>(
  { entity, question, isEnough }: Need<Facts>,
  order: SourceOrder,
): Report<Facts> | undefined {
  let best: Report<Facts> | undefined;
  let bestRank = Number.POSITIVE_INFINITY;
  for (const report of entity.reports) {
    if ((question.length > 0 && !answers(report.facts, question)) || isEnough?.(report.facts) === false) continue;
    const index = order.indexOf(report.provenance.source);
    const rank = (index < 0 ? order.length : index) + (report.provenance.stale ? order.length + 1 : 0);
    if (rank >= bestRank) continue;
    best = report;
    bestRank = rank;
  }
  return best;
}

/** The fullest account of the entity, which lets a scan narrow its search. */
export function knownFacts<Facts extends object>({ seed, reports }: Entity<Facts>): Facts {
  if (reports.length === 0) return seed;
  const size = (facts: Facts): number => Object.keys(facts).length;
  return reports.reduce((fullest, { facts }) => (size(facts) > size(fullest) ? facts : fullest), seed);
}
