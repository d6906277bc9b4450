import type { FieldNode, GraphQLResolveInfo } from 'graphql';
import { andThen, type Eventually, orElse } from '../../domain/eventually.ts';
import type { PoolFacts } from '../../domain/onchain.ts';
import type { Fact } from '../../onchain/entities/routes.ts';
import { type Context, perContext } from '../context.ts';
import { readerOf } from '../onchain/reader.ts';
import { selectedFields } from '../onchain/selection.ts';

/** A fact that has fields of its own, all from one source so that they agree with each other. */
export interface Part<T> {
  readonly facts: T;
  /** Why a source that might have had the missing fields could not be asked. */
  readonly failure?: { readonly error: unknown };
}

/** One place in a query is resolved once for each row of a list, with the same nodes and variables every time. */
const selectionsOf = perContext(() => new Map<readonly FieldNode[], Selections>());

/** The names of the selected fields, by the object type where the field's own type is an interface. */
type Selections = Map<string | undefined, readonly string[]>;

function wantedFields(context: Context, info: GraphQLResolveInfo, typeName: string | undefined): readonly string[] {
  const known = selectionsOf(context).get(info.fieldNodes);
  const held = known?.get(typeName);
  if (held) return held;
  const names = selectedFields(info, typeName).flatMap(({ name }) => (name.value === '__typename' ? [] : [name.value]));
  selectionsOf(context).set(info.fieldNodes, (known ?? new Map()).set(typeName, names));
  return names;
}

function hasAll(part: unknown, names: readonly string[]): boolean {
  return typeof part === 'object' && part !== null && names.every((name) => Reflect.get(part, name) !== undefined);
}

/** From a source that has every selected field if there is one, and else from one that has any. */
export function readPart<F extends Fact<PoolFacts>>(
  pool: PoolFacts,
  fact: F,
  context: Context,
  info: GraphQLResolveInfo,
  typeNameOf?: (part: NonNullable<PoolFacts[F]>) => string,
): Eventually<Part<NonNullable<PoolFacts[F]>> | null> {
  type Result = Eventually<Part<NonNullable<PoolFacts[F]>> | null>;
  function isEnough(facts: PoolFacts): boolean {
    const part = facts[fact];
    return part !== undefined && part !== null && hasAll(part, wantedFields(context, info, typeNameOf?.(part)));
  }
  const own = pool[fact];
  if (own && isEnough(pool)) return { facts: own };

  const { pools } = readerOf(context);
  const from = (report: PoolFacts, failure?: { error: unknown }): Result =>
    andThen(pools.read(report, fact), (facts) => (facts === null ? null : { facts, failure }));

  return pools.holdProvenanceFor(
    pool,
    orElse(
      () => andThen(pools.report(pool, [fact], isEnough), (report) => from(report ?? pool)),
      (error) => from(pool, { error }),
    ),
  );
}

/** The options of a field that shows one field of a part. */
export function partField<T, Key extends keyof T>(
  key: Key,
): { nullable: true; resolve(part: Part<T>): NonNullable<T[Key]> | null } {
  return {
    nullable: true,
    resolve({ facts, failure }) {
      if (facts[key] === undefined && failure) throw failure.error;
      return facts[key] ?? null;
    },
  };
}
