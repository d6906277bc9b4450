import { MapperKind, mapSchema } from '@graphql-tools/utils';
import { defaultFieldResolver, type GraphQLFieldResolver, type GraphQLResolveInfo, type GraphQLSchema } from 'graphql';
import { GatewayError } from '../../domain/errors.ts';
import { memoizeWeakly } from '../../domain/memoize.ts';
import type { Work } from '../execution/work.ts';
import { TURN_COST } from './shares.ts';
import type { Size } from './size.ts';

/** An operation that costs more is run a piece at a time. Smaller ones run whole, which keeps their batches whole. */
const LARGE_COST = 10_000;
const LARGE_BYTES = 1_000_000;
/** Each is an object with a stack trace and a path, and costs as much as fifty values. */
export const MAX_ERRORS = 1000;
const ERROR_COST = 50;

export type Pace = (cost: number) => Promise<void> | undefined;

export interface PacedContext {
  readonly pacer: Pacer;
}

export interface Pacer {
  readonly pace: Pace;
  resolve(run: () => unknown, info: GraphQLResolveInfo): unknown;
}

export function isLarge({ cost, bytes }: Size): boolean {
  return cost > LARGE_COST || bytes > LARGE_BYTES;
}

export function tooManyErrors(first: unknown): GatewayError {
  const example = first instanceof GatewayError ? ` The first: ${first.message}` : '';
  const retryable = first instanceof GatewayError && first.retryable;
  return new GatewayError('LIMIT_EXCEEDED', `Over ${MAX_ERRORS} fields failed, so no data is given.${example}`, {
    retryable,
  });
}

/** A copy of the schema for large operations, so that the others pay nothing for its extra step. */
export const pacedSchema = memoizeWeakly((schema: GraphQLSchema) =>
  mapSchema(schema, {
    [MapperKind.OBJECT_FIELD](field) {
      const { resolve: plain = defaultFieldResolver } = field;
      const resolve: GraphQLFieldResolver<unknown, PacedContext> = (source, args, context, info) =>
        context.pacer.resolve(() => plain(source, args, context, info), info);
      return { ...field, resolve };
    },
  }),
);

/** Hands pages and the items of lists to the executor a turn's worth at a time, and ends the work at too many errors. */
export function createPacer(work: Work, { weights }: Size, takeTurn: Pace): Pacer {
  /** Work that has ended gets no further turn, and is collected as garbage. */
  const never = (): Promise<void> => new Promise(() => {});
  const pace: Pace = (cost) => (work.ended ? never() : takeTurn(cost)?.then(() => (work.ended ? never() : undefined)));
  let errors = 0;
  let firstError: unknown;

  function countError(error: unknown): Promise<void> {
    firstError ??= error;
    if (++errors > MAX_ERRORS) work.end(tooManyErrors(firstError));
    return Promise.resolve(pace(ERROR_COST)).then(() => Promise.reject(error));
  }

  function inPieces(value: unknown, itemCost: number): unknown {
    if (!Array.isArray(value)) return value;
    const pieceLength = Math.ceil(TURN_COST / itemCost);
    let turn: Promise<void> | undefined;
    return value.map((item, index) => {
      if (index % pieceLength === 0) {
        const take = (): Promise<void> | undefined => pace(Math.min(pieceLength, value.length - index) * itemCost);
        turn = turn ? turn.then(take) : take();
      }
      // An item that fails while it waits is not an unhandled rejection.
      if (turn && item instanceof Promise) item.catch(() => {});
      return turn ? turn.then(() => item) : item;
    });
  }

  function attempt(run: () => unknown, itemCost: number | undefined): unknown {
    try {
      const value = run();
      if (value instanceof Promise)
        return value.then(itemCost ? (list) => inPieces(list, itemCost) : undefined, countError);
      return itemCost ? inPieces(value, itemCost) : value;
    } catch (error) {
      return countError(error);
    }
  }

  return {
    pace,
    resolve(run, { fieldNodes, returnType }) {
      let weight: number | undefined;
      for (const node of fieldNodes) if (node.selectionSet) weight = (weight ?? 0) + (weights.get(node) ?? 0);
      if (!weight || String(returnType).startsWith('[')) return attempt(run, weight);
      return pace(weight / 4)?.then(() => attempt(run, undefined)) ?? attempt(run, undefined);
    },
  };
}
