import DataLoader from 'dataloader';
import type { OnchainRef } from '../../domain/address.ts';
import { andThen, type Eventually } from '../../domain/eventually.ts';
import { mergeProvenance, type Provenance } from '../../domain/provenance.ts';
import { answers, bestReport, createEntity, type Entity, type Need, type Report } from './entity.ts';
import type { Fact, Question } from './routes.ts';
import { lookUp, recall, routesLeft, type SourceLookup } from './source-lookup.ts';

export interface ReaderOptions<Facts> extends Omit<SourceLookup<Facts>, 'note'> {
  /** Called with every report, for the entities that it embeds. */
  onNote?(facts: Facts, provenance: Provenance): void;
}

/**
 * Reads pools, or tokens, for one operation. `subject` is whatever is in hand of one, down to a bare reference. It is a
 * class because every operation makes two, and a dozen closures each would show in a small query's time.
 */
export class EntityReader<Facts extends OnchainRef> {
  readonly #options: ReaderOptions<Facts>;
  /** By chain and then by address, which spares making a key for each field of each row. */
  readonly #entities = new Map<string, Map<string, Entity<Facts>>>();
  readonly #origins = new Map<Facts, Provenance>();
  #loader: DataLoader<readonly Need<Facts>[], null> | undefined;
  readonly #lookup: SourceLookup<Facts>;

  constructor(options: ReaderOptions<Facts>) {
    const { table, gate, call, recent, rulesOut } = options;
    this.#options = options;
    this.#lookup = { table, gate, call, recent, rulesOut, note: this.note };
  }

  /** Takes in what a reply said, so that no source is asked for it again. */
  readonly note = (facts: Facts, provenance: Provenance): void => {
    this.#origins.set(facts, provenance);
    const { reports } = this.#entityOf(facts);
    if (reports.at(-1)?.provenance !== provenance) reports.push({ facts, provenance });
    this.#options.onNote?.(facts, provenance);
  };

  /** Null when no source knows it. Rejects when one that might have known could not be asked. */
  read<F extends Fact<Facts>>(subject: Facts, fact: F): Eventually<NonNullable<Facts[F]> | null> {
    return subject[fact] ?? andThen(this.report(subject, [fact]), (facts) => facts?.[fact] ?? null);
  }

  /** All that the reply which answers the question said, for facts that are only right together. */
  report(subject: Facts, question: Question<Facts>, isEnough?: Need<Facts>['isEnough']): Eventually<Facts | null> {
    // A list's own value comes first, so that its rows agree with its order and filters.
    if (answers(subject, question) && isEnough?.(subject) !== false) return subject;
    const need = { entity: this.#entityOf(subject), question, isEnough };
    const best = bestReport(need, this.#options.table.orderOf(question));
    if (best && !best.provenance.stale) return use(need.entity, best);
    if (routesLeft(this.#lookup, need).length === 0) return this.#conclude(need);
    return this.holdProvenanceFor(
      subject,
      this.#load([need]).then(() => this.#conclude(need)),
    );
  }

  /** Whether any source knows the entity. The questions are asked first, since their answers settle that too. */
  exists(subject: Facts, questions: readonly Question<Facts>[]): Eventually<boolean> {
    const entity = this.#entityOf(subject);
    if (entity.reports.length > 0) return true;
    entity.isRoot = entity.seed === subject;
    const needs = questions.map((question) => ({ entity, question, isEnough: undefined }));
    const isKnown = (): Eventually<boolean> =>
      entity.reports.length > 0 || andThen(this.report(subject, []), (facts) => facts !== null);
    return needs.length === 0 || recall(this.#lookup, entity, needs) ? isKnown() : this.#load(needs).then(isKnown);
  }

  /** Whether any enabled source could know the entity. */
  isServed(subject: Facts): boolean {
    return this.#options.table.routesFor([]).some(({ capability }) => capability.serves(subject));
  }

  /** Makes `provenance` wait for a field that takes several reads. */
  holdProvenanceFor<T>(subject: Facts, value: Eventually<T>): Eventually<T> {
    if (!(value instanceof Promise)) return value;
    const entity = this.#entityOf(subject);
    entity.pending ??= [];
    entity.pending.push(value);
    return value;
  }

  /** The sources of the fields read so far, and of those asked for in the same tick. */
  async provenance(subject: Facts): Promise<Provenance[]> {
    const entity = this.#entityOf(subject);
    // Sibling resolvers are all called before any promise continues.
    await Promise.resolve();
    if (entity.pending) await Promise.allSettled(entity.pending);
    const origin = this.#origins.get(subject);
    const parts = [...(origin ? [origin] : []), ...(entity.used ?? [])];
    return mergeProvenance(parts.length > 0 ? parts : entity.reports.map(({ provenance }) => provenance));
  }

  /** Resolves when each need is answered or out of routes. */
  #load(needs: readonly Need<Facts>[]): Promise<null> {
    this.#loader ??= new DataLoader(
      (groups) => lookUp(this.#lookup, groups.flat()).then(() => groups.map(() => null)),
      // The entities are the cache: they also hold what other replies embedded.
      { cache: false, batchScheduleFn: this.#options.gate.schedule },
    );
    return this.#loader.load(needs);
  }

  #entityOf(subject: Facts): Entity<Facts> {
    let onChain = this.#entities.get(subject.chain.slug);
    if (!onChain) {
      onChain = new Map();
      this.#entities.set(subject.chain.slug, onChain);
    }
    let entity = onChain.get(subject.address);
    if (!entity) {
      entity = createEntity(subject);
      onChain.set(subject.address, entity);
    }
    return entity;
  }

  #conclude(need: Need<Facts>): Facts | null {
    const { table } = this.#options;
    const { entity, question } = need;
    const best = bestReport(need, table.orderOf(question));
    if (best) return use(entity, best);
    const { failures } = entity;
    const failed = failures && table.routesFor(question).find((route) => failures.has(route));
    if (failed) throw failures.get(failed);
    return null;
  }
}

function use<Facts>(entity: Entity<Facts>, { facts, provenance }: Report<Facts>): Facts {
  entity.used ??= new Set();
  entity.used.add(provenance);
  return facts;
}
