import type { Chain } from '../../domain/chains.ts';
import { badInput, GatewayError } from '../../domain/errors.ts';
import type { Provenance, Warning } from '../../domain/provenance.ts';
import type { SourceName } from '../../domain/source-name.ts';
import { LIST_ORDER, type SourceOrder } from '../../sources/onchain-order.ts';
import type { Listing } from '../../sources/shared/capabilities/onchain.ts';
import type { Capabilities, Provider, SourceSet } from '../../sources/source.ts';
import type { Reader } from '../reader.ts';
import type { ListRoute } from './walk.ts';

type ListName = keyof typeof LIST_ORDER;

/** The enabled sources of a list, in the order in which they are asked; only the one named, if one is. */
export function providersOf<Name extends ListName>(
  sources: SourceSet,
  list: Name,
  only?: SourceName,
): Provider<Capabilities[Name]>[] {
  const order: readonly SourceName[] = LIST_ORDER[list];
  if (only && !order.includes(only)) throw badInput(`\`source\` must be one of ${order.join(', ')}, not ${only}.`);
  const offering = sources.offering(list);
  return (only ? [only] : order).flatMap((name) => offering.filter(({ source }) => source === name));
}

/** The error for a list that no enabled source takes. It blames the question only if no setting could help. */
export function unserved<Query extends { readonly chain?: Chain }>(
  sources: SourceSet,
  list: ListName,
  subject: string,
  asked: { readonly query: Query; readonly providers: readonly Provider<Listing<Query, unknown>>[] },
  only?: SourceName,
): Error {
  const { chain } = asked.query;
  const what = onChain(subject, chain);
  const covering = sources.covering(LIST_ORDER[list], chain);
  // A source that lacks the chain gives advice that cannot help.
  const reasons = asked.providers
    .filter(({ source }) => only !== undefined || covering.includes(source))
    .map(({ label, capability }) => `${label}: ${capability.refuses(asked.query)}`);
  const detail = reasons.length > 0 ? ` (${reasons.join('; ')})` : '';
  const off = covering.filter((name) => name === (only ?? name) && !sources.get(name));
  if (off.length > 0) return sources.notConfigured(`${what}${detail}`, off);
  const hasFilters = list === 'pools' || list === 'tokens';
  if (covering.length > 0 && (only || hasFilters)) {
    return badInput(`No source can give ${what}${detail}. Change the arguments.`);
  }
  return notCovered(`${what}${detail}`);
}

/** For a well-formed question that no source could answer, on or off. */
export function notCovered(what: string): GatewayError {
  return new GatewayError('SOURCE_NOT_CONFIGURED', `No source has ${what}. \`Chain.sources\` shows what is covered.`);
}

/** The error for a question that only these sources can answer, unless one of them is on and covers the chain. */
export function unavailable(
  sources: SourceSet,
  what: string,
  candidates: SourceOrder,
  chain?: Chain,
): Error | undefined {
  const covering = sources.covering(candidates, chain);
  if (covering.length === 0) return notCovered(what);
  return covering.some((name) => sources.get(name)) ? undefined : sources.notConfigured(what, covering);
}

export function onChain(what: string, chain: Chain | undefined): string {
  return chain ? `${what} on ${chain.name}` : what;
}

/** Reads a listing for one operation. `note` gets every row, so that what it embeds is not asked for again. */
export function readThrough<Query, Row>(
  { gate, call }: Reader,
  { source, label, capability }: Provider<Listing<Query, Row>>,
  query: Query,
  note: (row: Row, provenance: Provenance) => void,
): Pick<ListRoute<Row>, 'source' | 'label' | 'page'> {
  return {
    source,
    label,
    async page(cursor, size) {
      const reply = await gate.during(capability.page(query, cursor, size, call));
      for (const row of reply.value.rows) note(row, reply.provenance);
      return reply;
    },
  };
}

/** Gathers a route's `TRUNCATED` warnings. A list is empty for certain only if none of the sources asked cut theirs. */
export function notingCuts<Route extends ListRoute<unknown>>(route: Route, cuts: Warning[]): Route {
  return {
    ...route,
    async page(cursor, size) {
      const reply = await route.page(cursor, size);
      cuts.push(...(reply.warnings ?? []).filter(({ code }) => code === 'TRUNCATED'));
      return reply;
    },
  };
}

/** Names a list with its filters. */
export function listName(list: ListName, query: object): string {
  return JSON.stringify([list, query], (key, value) => (key === 'chain' ? value?.slug : value));
}
