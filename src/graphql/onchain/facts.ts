import type { Eventually } from '../../domain/eventually.ts';
import type { PoolFacts, TokenFacts } from '../../domain/onchain.ts';
import type { Fact } from '../../onchain/entities/routes.ts';
import type { Context } from '../context.ts';
import { readerOf } from './reader.ts';

interface FactField<Facts, F extends keyof Facts> {
  readonly nullable: true;
  resolve(subject: Facts, args: object, context: Context): Eventually<NonNullable<Facts[F]> | null>;
}

/** The options of a field that shows one fact, from whichever source has it. */
export function poolFact<F extends Fact<PoolFacts>>(fact: F): FactField<PoolFacts, F> {
  return { nullable: true, resolve: (pool, _, context) => readerOf(context).pools.read(pool, fact) };
}

/** Like `poolFact`. */
export function tokenFact<F extends Fact<TokenFacts>>(fact: F): FactField<TokenFacts, F> {
  return { nullable: true, resolve: (token, _, context) => readerOf(context).tokens.read(token, fact) };
}
