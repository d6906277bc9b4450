import { refKey } from '../../domain/address.ts';
import { compare, type Decimal, decimal } from '../../domain/decimal.ts';
import { isUpstreamError } from '../../domain/errors.ts';
import { type PoolFacts, STATS_FACTS } from '../../domain/onchain.ts';
import { mergeProvenance, type Provenance, type Sourced, type Warning } from '../../domain/provenance.ts';
import { POOL_FIELD_ORDER, type SourceOrder, YIELD_SOURCES } from '../../sources/onchain-order.ts';
import type { PoolQuery, VendorPage } from '../../sources/shared/capabilities/onchain.ts';
import type { Fact } from '../entities/routes.ts';
import type { Reader } from '../reader.ts';
import { inexact, type PoolProvider, type PoolRoute, poolRouteOf, trendingOnly } from './routes.ts';

/** How far down a source's list the gateway reads in order to sort it: half a minute's budget of keyless GeckoTerminal. */
export const SORT_DEPTH = 100;
const MAX_PAGES = 5;
/** Of those, how many may lack the figure in their row. Looking it up can cost a request for each. */
export const MAX_LOOKUPS = 40;

const DAY_MINUTES = 1440;

/** What an order sorts by. */
export interface Measure {
  readonly name: string;
  readonly fact: Fact<PoolFacts>;
  readonly sources: SourceOrder;
  of(pool: PoolFacts): Decimal | undefined;
}

function swapsOfDay({ activity }: PoolFacts): Decimal | undefined {
  const { buys, sells } = activity?.find(({ windowMinutes }) => windowMinutes === DAY_MINUTES) ?? {};
  return buys === undefined || sells === undefined ? undefined : decimal(buys + sells);
}

/** Undefined without an order, and for `TRENDING`, which is a vendor's own measure. */
export function measureOf({ order, window = 'DAY_1' }: PoolQuery): Measure | undefined {
  const measure = (name: string, fact: Measure['fact'], of: Measure['of']): Measure => ({
    name,
    fact,
    of,
    sources: POOL_FIELD_ORDER[fact],
  });
  const stats = STATS_FACTS[window];
  switch (order) {
    case 'TVL':
      return measure('TVL', 'tvlUsd', ({ tvlUsd }) => tvlUsd);
    case 'VOLUME':
      return measure('volume', 'statsDay1', ({ statsDay1 }) => statsDay1?.volumeUsd);
    case 'TRANSACTIONS':
      return measure('number of swaps', 'activity', swapsOfDay);
    case 'NEWEST':
      return measure('age', 'createdAtMs', ({ createdAtMs: ms }) => (ms === undefined ? ms : decimal(ms)));
    case 'YIELD':
      return { ...measure('yield', stats, (pool) => pool[stats]?.feeApr), sources: YIELD_SOURCES };
    default:
      return undefined;
  }
}

export function unsorted(query: PoolQuery): PoolQuery {
  return { ...query, order: undefined, ascending: undefined, window: undefined };
}

interface Candidates {
  /** Those that pass the filters, and those of which that cannot be told. */
  readonly pools: readonly PoolFacts[];
  readonly rowsRead: number;
  readonly isWhole: boolean;
  readonly provenance: Provenance;
  readonly warnings: readonly Warning[];
}

async function readCandidates(route: PoolRoute, measure: Measure): Promise<Candidates> {
  const pools = new Map<string, PoolFacts>();
  const parts: Provenance[] = [];
  const warnings: Warning[] = [];
  let rowsRead = 0;
  let lookups = 0;
  let cursor: string | null = null;
  let isCut = false;
  do {
    const reply: Sourced<VendorPage<PoolFacts>> = await route.page(cursor, SORT_DEPTH);
    parts.push(reply.provenance);
    warnings.push(...(reply.warnings ?? []));
    for (const pool of reply.value.rows) {
      const isWanted = route.keep?.(pool) !== false && !pools.has(refKey(pool));
      isCut = isWanted && measure.of(pool) === undefined && ++lookups > MAX_LOOKUPS;
      if (isCut) break;
      if (isWanted) pools.set(refKey(pool), pool);
      rowsRead++;
    }
    cursor = reply.value.next;
  } while (cursor !== null && rowsRead < SORT_DEPTH && lookups < MAX_LOOKUPS && parts.length < MAX_PAGES);

  const [provenance] = mergeProvenance(parts);
  if (!provenance) throw new RangeError('A list has a first page.');
  const isWhole = !isCut && cursor === null && !warnings.some(({ code }) => code === 'TRUNCATED');
  return { pools: [...pools.values()], rowsRead, isWhole, provenance, warnings };
}

/** A pool whose figure is unknown is not the smallest, so it comes last in both directions. */
function byFigure(a: Decimal | undefined, b: Decimal | undefined, ascending: boolean): number {
  if (!a || !b) return Number(!a) - Number(!b);
  return ascending ? compare(a, b) : compare(b, a);
}

async function sortedPage(
  reader: Reader,
  route: PoolRoute,
  measure: Measure,
  ascending: boolean,
): Promise<Sourced<VendorPage<PoolFacts>>> {
  const { pools, rowsRead, isWhole, provenance, ...read } = await readCandidates(route, measure);
  const failures: Error[] = [];
  async function withFigure(pool: PoolFacts): Promise<{ pool: PoolFacts; figure?: Decimal }> {
    try {
      const report = await reader.pools.report(pool, [measure.fact], (facts) => measure.of(facts) !== undefined);
      return { pool, figure: report ? measure.of(report) : undefined };
    } catch (error) {
      if (!isUpstreamError(error)) throw error;
      failures.push(error);
      return { pool };
    }
  }
  const rows = await Promise.all(pools.map(withFigure));
  const unknown = rows.filter(({ figure }) => !figure).length;
  const [failure] = failures;
  if (failure && unknown === rows.length) throw failure;

  const warnings = [...read.warnings];
  if (!isWhole) {
    const sorted = `The gateway sorted the first ${rowsRead} pools of ${route.label}'s list by ${measure.name}`;
    warnings.push(inexact(route, `${sorted}. Those further down are missing; narrow the list to reach them.`));
  }
  if (unknown > 0) {
    const lacking = `The ${measure.name} of ${unknown} of these ${rows.length} pools is unknown, so they come last.`;
    warnings.push(inexact(route, failure ? `${lacking} ${failure.message}` : lacking));
  }
  rows.sort((a, b) => byFigure(a.figure, b.figure, ascending));
  return { value: { rows: rows.map(({ pool }) => pool), next: null }, provenance, warnings };
}

/** For a source that has the list but not the order: the top of its list, sorted here. */
export function sortedRouteOf(reader: Reader, provider: PoolProvider, query: PoolQuery): PoolRoute | undefined {
  const { sources } = reader;
  const measure = measureOf(query);
  if (!measure || !sources.covering(measure.sources, query.chain).some((name) => sources.get(name))) return undefined;
  const route = poolRouteOf(reader, provider, unsorted(query));
  if (!route) return undefined;
  return {
    ...route,
    order: query.order,
    fit: 'sorted-here',
    narrowing: route.order === 'TRENDING' ? trendingOnly(route.label) : route.narrowing,
    rankOf: undefined,
    page: () => sortedPage(reader, route, measure, query.ascending ?? false),
  };
}
