import { refKey } from '../../domain/address.ts';
import { compare } from '../../domain/decimal.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import type { SourceName } from '../../domain/source-name.ts';
import { POOL_FIELD_ORDER } from '../../sources/onchain-order.ts';
import type { PoolQuery, TokenChoice } from '../../sources/shared/capabilities/onchain.ts';
import type { Fact } from '../entities/routes.ts';

/** Undefined where the pool lacks the fact. */
type Test = (pool: PoolFacts) => boolean | undefined;

type FilterName = 'sideB' | 'minTvlUsd' | 'protocols' | 'excludeProtocols' | 'kinds' | 'excludeKinds';

const FACT_TESTED: Readonly<Record<FilterName, Fact<PoolFacts>>> = {
  sideB: 'token1',
  minTvlUsd: 'tvlUsd',
  protocols: 'protocol',
  excludeProtocols: 'protocol',
  kinds: 'kind',
  excludeKinds: 'kind',
};

/** A query as one source takes it, and the test that makes up for what it does not take. */
export interface PoolPlan {
  readonly query: PoolQuery;
  /** Whether any filter is left to the gateway. */
  readonly isPartial: boolean;
  readonly keep: Test;
}

function among<T>(wanted: readonly T[], isWanted: boolean, read: (pool: PoolFacts) => T | undefined): Test {
  return (pool) => {
    const value = read(pool);
    return value === undefined ? undefined : wanted.includes(value) === isWanted;
  };
}

function pairs(sideA: TokenChoice, sideB: TokenChoice): Test {
  const a = new Set(sideA.tokens.map(refKey));
  const b = new Set(sideB.tokens.map(refKey));
  return ({ token0, token1 }) => {
    if (!token0 || !token1) return undefined;
    return (a.has(refKey(token0)) && b.has(refKey(token1))) || (a.has(refKey(token1)) && b.has(refKey(token0)));
  };
}

/** The filters of a query that a pool's own facts can decide. Only a vendor knows what is in its baskets. */
function testsOf(query: PoolQuery): Map<FilterName, Test> {
  const { sideA, sideB, minTvlUsd, protocols, excludeProtocols, kinds, excludeKinds } = query;
  const slug = (pool: PoolFacts): string | undefined => pool.protocol?.slug;
  const tests = new Map<FilterName, Test>();
  if (sideA && sideB && sideA.baskets.length + sideB.baskets.length === 0) tests.set('sideB', pairs(sideA, sideB));
  if (minTvlUsd) tests.set('minTvlUsd', ({ tvlUsd }) => tvlUsd && compare(tvlUsd, minTvlUsd) >= 0);
  if (protocols) tests.set('protocols', among(protocols, true, slug));
  if (excludeProtocols) tests.set('excludeProtocols', among(excludeProtocols, false, slug));
  if (kinds)
    tests.set(
      'kinds',
      among(kinds, true, ({ kind }) => kind),
    );
  if (excludeKinds)
    tests.set(
      'excludeKinds',
      among(excludeKinds, false, ({ kind }) => kind),
    );
  return tests;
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

  // A vendor may filter by a TVL other than the one that it shows, or drop a block list when it has an allow list,
  // so these are tested again wherever the row has the fact.
  const rechecked: readonly FilterName[] = ['minTvlUsd', 'excludeProtocols', 'excludeKinds'];
  return {
    query: without(ours),
    isPartial: ours.size > 0,
    keep(pool) {
      let verdict: true | undefined = true;
      for (const [name, test] of tests) {
        const passes = ours.has(name) ? test(pool) : !rechecked.includes(name) || (test(pool) ?? true);
        if (passes === false) return false;
        verdict &&= passes;
      }
      return verdict;
    },
  };
}
