import DataLoader from 'dataloader';
import type { OnchainRef } from '../../domain/address.ts';
import { mergeProvenance, type Provenance } from '../../domain/provenance.ts';
import { andThen, type Eventually } from '../eventually.ts';
import { answers, bestReport, createEntity, type Entity, type Need, type Report } from './entity.ts';
import type { Fact, Question } from './routes.ts';
import { lookUp, routesLeft, type SourceLookup } from './source-lookup.ts';

/** Reads pools, or tokens, for one operation. `subject` is whatever is in hand of one, down to a bare reference. */
export interface EntityReader<Facts> {
  /** Takes in what a reply said, so that no source is asked for it again. */
  note(facts: Facts, provenance: Provenance): void;
  /** Null when no source knows it. Rejects when one that might have known could not be asked. */
  read<F extends Fact<Facts>>(subject: Facts, fact: F): Eventually<NonNullable<Facts[F]> | null>;
  /** All that the reply which answers the question said, for facts that are only right together. */
  report(subject: Facts, question: Question<Facts>, isEnough?: Need<Facts>['isEnough']): Eventually<Facts | null>;
  /** Whether any source knows the entity. The questions are asked first, since their answers settle that too. */
  exists(subject: Facts, questions: readonly Question<Facts>[]): Promise<boolean>;
  /** Whether any enabled source could know the entity. */
  isServed(subject: Facts): boolean;
  /** Makes `provenance` wait for a field that takes several reads. */
  holdProvenanceFor<T>(subject: Facts, value: Eventually<T>): Eventually<T>;
  /** The sources of the fields read so far, and of those asked for in the same tick. */
  provenance(subject: Facts): Promise<Provenance[]>;
}

export interface ReaderOptions<Facts> extends Omit<SourceLookup<Facts>, 'note'> {
  /** Called with every report, for the entities that it embeds. */
  onNote?(facts: Facts, provenance: Provenance): void;
}

export function createEntityReader<Facts extends OnchainRef>(options: ReaderOptions<Facts>): EntityReader<Facts> {
  const { table, gate, onNote } = options;
  const sourceLookup: SourceLookup<Facts> = { ...options, note };
  /** By chain and then by address, which spares making a key for each field of each row. */
  const entities = new Map<string, Map<string, Entity<Facts>>>();
  const origins = new Map<Facts, Provenance>();
  let loader: DataLoader<readonly Need<Facts>[], null> | undefined;

  /** Resolves when each need is answered or out of routes. */
  function load(needs: readonly Need<Facts>[]): Promise<null> {
    loader ??= new DataLoader(
      (groups) => lookUp(sourceLookup, groups.flat()).then(() => groups.map(() => null)),
      // The entities are the cache: they also hold what other replies embedded.
      { cache: false, batchScheduleFn: gate.schedule },
    );
    return loader.load(needs);
  }

  function entityOf(subject: Facts): Entity<Facts> {
    let onChain = entities.get(subject.chain.slug);
    if (!onChain) {
      onChain = new Map();
      entities.set(subject.chain.slug, onChain);
    }
    let entity = onChain.get(subject.address);
    if (!entity) {
      entity = createEntity(subject);
      onChain.set(subject.address, entity);
    }
    return entity;
  }

  function note(facts: Facts, provenance: Provenance): void {
    origins.set(facts, provenance);
    const { reports } = entityOf(facts);
    if (reports.at(-1)?.provenance !== provenance) reports.push({ facts, provenance });
    onNote?.(facts, provenance);
  }

  function use(entity: Entity<Facts>, { facts, provenance }: Report<Facts>): Facts {
    entity.used ??= new Set();
    entity.used.add(provenance);
    return facts;
  }

  function conclude(need: Need<Facts>): Facts | null {
    const { entity, question } = need;
    const best = bestReport(need, table.orderOf(question));
    if (best) return use(entity, best);
    const { failures } = entity;
    const failed = failures && table.routesFor(question).find((route) => failures.has(route));
    if (failed) throw failures.get(failed);
    return null;
  }

  function report(
    subject: Facts,
    question: Question<Facts>,
    isEnough?: Need<Facts>['isEnough'],
  ): Eventually<Facts | null> {
    // A list's own value comes first, so that its rows agree with its order and filters.
    if (answers(subject, question) && isEnough?.(subject) !== false) return subject;
    const need = { entity: entityOf(subject), question, isEnough };
    const best = bestReport(need, table.orderOf(question));
    if (best && !best.provenance.stale) return use(need.entity, best);
    if (routesLeft(sourceLookup, need).length === 0) return conclude(need);
    return holdProvenanceFor(
      subject,
      load([need]).then(() => conclude(need)),
    );
  }

  function holdProvenanceFor<T>(subject: Facts, value: Eventually<T>): Eventually<T> {
    if (!(value instanceof Promise)) return value;
    const entity = entityOf(subject);
    entity.pending ??= [];
    entity.pending.push(value);
    return value;
  }

  return {
    note,
    report,
    holdProvenanceFor,
    read: (subject, fact) => subject[fact] ?? andThen(report(subject, [fact]), (facts) => facts?.[fact] ?? null),
    async exists(subject, questions) {
      const entity = entityOf(subject);
      if (entity.reports.length > 0) return true;
      if (questions.length > 0) await load(questions.map((question) => ({ entity, question })));
      return entity.reports.length > 0 || (await report(subject, [])) !== null;
    },
    isServed: (subject) => table.routesFor([]).some(({ capability }) => capability.serves(subject)),
    async provenance(subject) {
      const entity = entityOf(subject);
      // Sibling resolvers are all called before any promise continues.
      await Promise.resolve();
      if (entity.pending) await Promise.allSettled(entity.pending);
      const origin = origins.get(subject);
      const parts = [...(origin ? [origin] : []), ...(entity.used ?? [])];
      return mergeProvenance(parts.length > 0 ? parts : entity.reports.map(({ provenance }) => provenance));
    },
  };
}
