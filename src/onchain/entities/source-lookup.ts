import { type OnchainRef, refKey } from '../../domain/address.ts';
import { type Call, reportingTo } from '../../domain/call.ts';
import { GatewayError } from '../../domain/errors.ts';
import { type Freshness, withPart } from '../../domain/freshness.ts';
import type { Provenance } from '../../domain/provenance.ts';
import type { BatchGate } from './batch-gate.ts';
import {
  type Attempt,
  answers,
  bestReport,
  type Entity,
  knownFacts,
  type Need,
  noteAttempt,
  noteFailure,
} from './entity.ts';
import type { RecentReports } from './recent-reports.ts';
import { chooseRoutes, type Question, type Route, type RouteTable } from './routes.ts';

export interface SourceLookup<Facts> {
  readonly table: RouteTable<Facts>;
  readonly gate: BatchGate;
  readonly call: Call;
  readonly recent: RecentReports<Facts>;
  /** Whether a source that reported these facts has thereby said that it cannot answer the question. */
  rulesOut(facts: Facts, question: Question<Facts>): boolean;
  note(facts: Facts, provenance: Provenance): void;
}

/** The routes that may still answer, in their order. Empty once the question has an answer that is not stale. */
export function routesLeft<Facts extends OnchainRef>(
  { table, rulesOut }: SourceLookup<Facts>,
  need: Need<Facts>,
): Route<Facts>[] {
  const { entity, question } = need;
  if (bestReport(need, table.orderOf(question))?.provenance.stale === false) return [];
  const hasSpoken = ({ source }: Route<Facts>): boolean =>
    entity.reports.some(
      ({ facts, provenance }) =>
        provenance.source === source && (answers(facts, question) || rulesOut(facts, question)),
    );
  return table
    .routesFor(question)
    .filter(
      (route) => !entity.attempts?.get(route)?.finished && !hasSpoken(route) && route.capability.serves(entity.seed),
    );
}

/** Takes the first round of `lookUp` for one entity from recent reports. True if nothing is left to ask. */
export function recall<Facts extends OnchainRef>(
  sourceLookup: SourceLookup<Facts>,
  entity: Entity<Facts>,
  needs: readonly Need<Facts>[],
): boolean {
  const { recent, call, note } = sourceLookup;
  const openChoices = (): Route<Facts>[][] =>
    needs.map((need) => routesLeft(sourceLookup, need)).filter((routes) => routes.length > 0);
  if (entity.attempts) return false;
  for (const route of chooseRoutes(withoutEarlyScans(openChoices()), () => false)) {
    const kept = recent.find(route, entity.seed);
    if (!kept) continue;
    const { untilMs, checks } = kept.freshness;
    call.freshUntil?.(untilMs);
    for (const isOutdated of checks) call.freshUntil?.(untilMs, isOutdated);
    note(kept.facts, kept.provenance);
    noteAttempt(entity, route, { finished: true });
  }
  return openChoices().length === 0;
}

/** Asks in rounds until every need is answered or out of routes. A round ends as a whole, to batch the next. */
export async function lookUp<Facts extends OnchainRef>(
  sourceLookup: SourceLookup<Facts>,
  needs: readonly Need<Facts>[],
): Promise<void> {
  for (let open = needs; ; ) {
    const choices = new Map<Entity<Facts>, Route<Facts>[][]>();
    open = open.filter((need) => {
      const routes = routesLeft(sourceLookup, need);
      if (routes.length > 0) append(choices, need.entity, routes);
      return routes.length > 0;
    });
    if (choices.size === 0) return;

    const awaited: (Promise<void> | undefined)[] = [];
    const toAsk = new Map<Route<Facts>, Entity<Facts>[]>();
    for (const [entity, routes] of choices) {
      const isUnderWay = (route: Route<Facts>): boolean => entity.attempts?.has(route) ?? false;
      for (const route of chooseRoutes(withoutEarlyScans(routes), isUnderWay)) {
        const underWay = entity.attempts?.get(route);
        if (underWay) awaited.push(underWay.done);
        else append(toAsk, route, entity);
      }
    }
    for (const [route, entities] of toAsk) {
      for (const batch of batches(entities, route.capability.batchSize)) awaited.push(ask(sourceLookup, route, batch));
    }
    await Promise.all(awaited);
  }
}

/** A scan waits for the entity's other routes, since what they report may narrow it or make it needless. */
function withoutEarlyScans<Facts>(choices: Route<Facts>[][]): Route<Facts>[][] {
  const direct = choices.filter(([first]) => !first?.capability.scans);
  return direct.length > 0 ? direct : choices;
}

function ask<Facts extends OnchainRef>(
  { gate, call, recent, note }: SourceLookup<Facts>,
  route: Route<Facts>,
  entities: readonly Entity<Facts>[],
): Attempt['done'] {
  async function load(): Promise<void> {
    // What is known of an entity can add to what a route finds, so only the answer to a bare address holds for all.
    const bare = new Set(
      entities.filter(({ isRoot, reports }) => isRoot && reports.length === 0).map(({ seed }) => refKey(seed)),
    );
    let freshness: Freshness | undefined;
    const watched = reportingTo(call, (untilMs, isOutdated) => {
      freshness = withPart(freshness, untilMs, isOutdated);
      call.freshUntil?.(untilMs, isOutdated);
    });
    const { value, provenance, warnings } = await gate.during(route.capability.load(entities.map(knownFacts), watched));
    for (const facts of value) {
      note(facts, provenance);
      if (freshness && !provenance.stale && bare.size > 0 && bare.has(refKey(facts)))
        recent.keep(route, { facts, provenance }, freshness);
    }
    const bound = warnings?.find(({ code }) => code === 'SCAN_LIMIT' || code === 'ROWS_DROPPED');
    if (!bound) return;
    // What is missing may lie past the bound or in a row that could not be read, so it is not known to be unknown.
    const unfinished = new GatewayError(
      bound.code === 'SCAN_LIMIT' ? 'LIMIT_EXCEEDED' : 'UPSTREAM_BAD_RESPONSE',
      bound.message,
      { source: route.source },
    );
    const found = new Set(value.map(({ address }) => address));
    for (const entity of entities) if (!found.has(entity.seed.address)) noteFailure(entity, route, unfinished);
  }

  async function settle(): Promise<void> {
    try {
      await load();
    } catch (error) {
      for (const entity of entities) noteFailure(entity, route, error);
    }
    attempt.finished = true;
  }

  const attempt: Attempt = { finished: false, done: settle() };
  for (const entity of entities) noteAttempt(entity, route, attempt);
  return attempt.done;
}

/** Sorted, so that operations that name the same entities make the same requests, which are then shared and cached. */
function* batches<Facts extends OnchainRef>(entities: Entity<Facts>[], size: number): Iterable<Entity<Facts>[]> {
  const byChain = new Map<string, Entity<Facts>[]>();
  for (const entity of entities) append(byChain, entity.seed.chain.slug, entity);
  for (const group of byChain.values()) {
    group.sort((a, b) => (a.seed.address < b.seed.address ? -1 : 1));
    for (let start = 0; start < group.length; start += size) yield group.slice(start, start + size);
  }
}

function append<Key, T>(groups: Map<Key, T[]>, key: Key, item: T): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}
