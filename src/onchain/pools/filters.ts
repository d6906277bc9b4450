import { refKey } from '../../domain/address.ts';
import { compare } from '../../domain/decimal.ts';
import { isProtocol, namedTokens, type PoolFacts, type PoolKind } from '../../domain/onchain.ts';
import { kindOfProtocol } from '../../domain/protocols.ts';
import type { SourceName } from '../../domain/source-name.ts';
import { POOL_FIELD_ORDER } from '../../sources/onchain-order.ts';
import type { PoolQuery, TokenChoice } from '../../sources/shared/capabilities/onchain.ts';
import type { Fact } from '../entities/routes.ts';
import { searchTest } from './pair.ts';

/** Undefined where the pool lacks the fact. */
type Test = (pool: PoolFacts) => boolean | undefined;

type FilterName =
  | 'search'
  | 'sideA'
  | 'sideB'
  | 'minTvlUsd'
  | 'protocols'
  | 'excludeProtocols'
  | 'kinds'
  | 'excludeKinds';

const FACT_TESTED: Readonly<Record<FilterName, Fact<PoolFacts>>> = {
  search: 'token0',
  sideA: 'token0',
  sideB: 'token1',
  minTvlUsd: 'tvlUsd',
  protocols: 'protocol',
  excludeProtocols: 'protocol',
  kinds: 'protocol',
  excludeKinds: 'protocol',
};

/** These take few rows from the top of a list, so the gateway applies them as well as a vendor would. */
const BROAD_FILTERS: readonly FilterName[] = ['minTvlUsd', 'excludeProtocols'];

/**
 * A vendor may filter by a TVL other than the one that it shows, or drop a block list when it has an allow list, so
 * these are tested again wherever the row has the fact.
 */
const RECHECKED: readonly FilterName[] = ['minTvlUsd', 'excludeProtocols', 'excludeKinds'];

/** A query as one source takes it, and the test that makes up for what it does not take. */
export interface PoolPlan {
  readonly query: PoolQuery;
  /** Whether the gateway is left with a filter whose rows may all lie deep in the list. */
  readonly mayMissRows: boolean;
  readonly keep: Test;
}

function ofProtocols(slugs: readonly string[], isWanted: boolean): Test {
  return ({ protocol }) => protocol && slugs.some((slug) => isProtocol(protocol, slug)) === isWanted;
}

function ofKinds(kinds: readonly PoolKind[], isWanted: boolean): Test {
  return ({ kind, protocol }) => {
    const design = kind ?? (protocol && kindOfProtocol(protocol.slug));
    return design === undefined ? undefined : kinds.some((wanted) => wanted === design) === isWanted;
  };
}

/** Whether the pool holds a token of `sideA` and, if that is given, another of `sideB`. */
function holding(sideA: TokenChoice, sideB?: TokenChoice): Test {
  const a = new Set(sideA.tokens.map(refKey));
  const b = sideB && new Set(sideB.tokens.map(refKey));
  return (pool) => {
    const held = namedTokens(pool).map(refKey);
    if (held.some((one) => a.has(one) && (!b || held.some((other) => other !== one && b.has(other))))) return true;
    return held.length < 2 || pool.extraTokens?.includes(null) ? undefined : false;
  };
}

/** The filters of a query that a pool's own facts can decide. Only a vendor knows what is in its baskets. */
function testsOf(query: PoolQuery): Map<FilterName, Test> {
  const { search, sideA, sideB, minTvlUsd, protocols, excludeProtocols, kinds, excludeKinds } = query;
  const tests = new Map<FilterName, Test>();
  // Among all pools a token's or a search's would seldom be reached, so these two are tested only in a short list.
  const isTrending = query.order === 'TRENDING';
  if (sideA?.baskets.length === 0 && isTrending) tests.set('sideA', holding(sideA));
  if (search !== undefined && (sideA || isTrending)) tests.set('search', searchTest(search));
  if (sideA && sideB && sideA.baskets.length + sideB.baskets.length === 0) tests.set('sideB', holding(sideA, sideB));
  if (minTvlUsd) tests.set('minTvlUsd', ({ tvlUsd }) => tvlUsd && compare(tvlUsd, minTvlUsd) >= 0);
  if (protocols) tests.set('protocols', ofProtocols(protocols, true));
  if (excludeProtocols) tests.set('excludeProtocols', ofProtocols(excludeProtocols, false));
  if (kinds) tests.set('kinds', ofKinds(kinds, true));
  if (excludeKinds) tests.set('excludeKinds', ofKinds(excludeKinds, false));
  return tests;
}

export function hasFilters(query: PoolQuery): boolean {
  return testsOf(query).size > 0;
}

/** Hands a source as many of the filters as it takes. Null if it refuses one that its rows could not be tested for. */
export function planPools(
  source: SourceName,
  wanted: PoolQuery,
  takes: (query: PoolQuery) => boolean,
): PoolPlan | null {
  const tests = testsOf(wanted);
  const without = (names: Iterable<FilterName>): PoolQuery => ({
    ...wanted,
    ...Object.fromEntries([...names].map((name) => [name, undefined])),
  });
  const testable = [...tests.keys()].filter((name) => POOL_FIELD_ORDER[FACT_TESTED[name]].includes(source));
  const ours = new Set(takes(wanted) ? [] : testable);
  if (!takes(without(ours))) return null;
  for (const name of testable) {
    if (ours.delete(name) && !takes(without(ours))) ours.add(name);
  }

  return {
    query: without(ours),
    mayMissRows: [...ours].some((name) => !BROAD_FILTERS.includes(name)),
    keep(pool) {
      let verdict: true | undefined = true;
      for (const [name, test] of tests) {
        const passes = ours.has(name) ? test(pool) : !RECHECKED.includes(name) || (test(pool) ?? true);
        if (passes === false) return false;
        verdict &&= passes;
      }
      return verdict;
    },
  };
}
