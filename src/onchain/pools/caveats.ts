import { isUpstreamError } from '../../domain/errors.ts';
import { isProtocol, type PoolFacts } from '../../domain/onchain.ts';
import type { Page } from '../../domain/page.ts';
import type { Warning } from '../../domain/provenance.ts';
import { LIST_ORDER, LISTED_POOLS } from '../../sources/onchain-order.ts';
import type { PoolQuery } from '../../sources/shared/capabilities/onchain.ts';
import type { Reader } from '../reader.ts';
import { inexact, type PoolRoute } from './routes.ts';

/** A filter or an order can move a list to a source that has fewer designs of pool than the plain list shows. */
function missingDesigns({ sources }: Reader, { source, label }: PoolRoute, query: PoolQuery): string | undefined {
  const listed = LISTED_POOLS[source];
  if (!listed || query.protocols || query.kinds?.every((kind) => listed.kinds.includes(kind))) return undefined;
  const hasWider = sources
    .covering(LIST_ORDER.pools, query.chain)
    .some((name) => sources.get(name) && (LISTED_POOLS[name]?.kinds.length ?? Infinity) > listed.kinds.length);
  return hasWider ? `${label} has only ${listed.name}, so other designs, such as Uniswap v2, are missing.` : undefined;
}

/** What every page of the list lacks. A source that the client chose is taken as it is. */
export function reachWarnings(reader: Reader, route: PoolRoute, query: PoolQuery, isChosen: boolean): Warning[] {
  const sentences = [route.narrowing, isChosen ? undefined : missingDesigns(reader, route, query)].filter(Boolean);
  return sentences.length > 0 ? [inexact(route, sentences.join(' '))] : [];
}

/** A slug that the source does not know matches nothing, which would pass for a protocol without pools. */
export async function protocolWarnings(
  { call }: Reader,
  route: PoolRoute,
  { chain, protocols = [] }: PoolQuery,
  { edges, hasNextPage }: Page<PoolFacts>,
): Promise<Warning[]> {
  const unseen = protocols.filter(
    (slug) => !edges.some(({ node: { protocol } }) => protocol && isProtocol(protocol, slug)),
  );
  if (unseen.length === 0) return [];
  const where = chain ? ` on ${chain.name}` : '';
  try {
    const known = await route.provider.capability.protocols?.(chain, call);
    const unknown = unseen.filter((slug) => !known?.some((protocol) => isProtocol(protocol, slug)));
    if (unknown.length === 0 || (!known && hasNextPage)) return [];
    const lack = known ? 'knows no protocol' : 'gave no pool of';
    const families = unknown.map((slug) => slug.split('-')[0]);
    const alike = new Set(known?.map(({ slug }) => slug).filter((slug) => families.includes(slug.split('-')[0])));
    const advice =
      alike.size > 0 ? `It has ${[...alike].slice(0, 10).join(', ')}.` : 'Check the slug, or ask for it alone.';
    return [inexact(route, `${route.label} ${lack} ${unknown.join(', ')}${where}. ${advice}`)];
  } catch (error) {
    if (!isUpstreamError(error)) throw error;
    return [inexact(route, `Whether ${route.label} knows ${unseen.join(', ')} could not be checked. ${error.message}`)];
  }
}
