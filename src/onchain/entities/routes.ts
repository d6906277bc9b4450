import type { OnchainRef } from '../../domain/address.ts';
import type { FieldOrder, SourceOrder } from '../../sources/onchain-order.ts';
import type { Lookup } from '../../sources/shared/capabilities/onchain.ts';
import type { Provider } from '../../sources/source.ts';

export type Fact<Facts> = Exclude<keyof Facts, keyof OnchainRef>;

/** One lookup of one enabled source. */
export type Route<Facts> = Provider<Lookup<Facts>>;

/** Any one of these facts answers it, and the first gives the order of sources. With none, any report does. */
export type Question<Facts> = readonly Fact<Facts>[];

export interface RouteTable<Facts> {
  orderOf(question: Question<Facts>): SourceOrder;
  /** In the order in which they are asked. */
  routesFor(question: Question<Facts>): readonly Route<Facts>[];
}

export function createRouteTable<Facts>(
  providers: readonly Provider<readonly Lookup<Facts>[]>[],
  order: FieldOrder<Facts>,
): RouteTable<Facts> {
  const routes = providers.flatMap((provider) =>
    provider.capability.map((capability) => ({ ...provider, capability })),
  );
  const byQuestion = new Map<PropertyKey | undefined, readonly Route<Facts>[]>();
  const orderOf = (question: Question<Facts>): SourceOrder => order[question[0] ?? 'existence'];

  function select(question: Question<Facts>): Route<Facts>[] {
    return orderOf(question)
      .flatMap((name) => routes.filter(({ source }) => source === name))
      .filter(({ capability }) =>
        question.length === 0 ? !capability.supplementary : question.some((fact) => capability.fields.includes(fact)),
      )
      .sort((a, b) => Number(a.capability.scans ?? false) - Number(b.capability.scans ?? false));
  }

  return {
    orderOf,
    routesFor(question) {
      const key = question.length > 1 ? question.join() : question[0];
      let selected = byQuestion.get(key);
      if (!selected) {
        selected = select(question);
        byQuestion.set(key, selected);
      }
      return selected;
    },
  };
}

/**
 * Which routes to ask next about one entity, given the routes left for each open question. Each question picks its
 * first, and a pick is dropped when routes that are asked anyway can answer every question that made it.
 */
export function chooseRoutes<R>(choices: readonly (readonly R[])[], isUnderWay: (route: R) => boolean): Set<R> {
  const picked = new Set<R>();
  for (const routes of choices) {
    const route = routes.find(isUnderWay) ?? routes[0];
    if (route !== undefined) picked.add(route);
  }
  if (picked.size === 1) return picked;
  for (const route of picked) {
    const others = (routes: readonly R[]): boolean => routes.some((other) => other !== route && picked.has(other));
    if (choices.every((routes) => !routes.includes(route) || others(routes))) picked.delete(route);
  }
  return picked;
}
