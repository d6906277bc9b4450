import type { ExecutionResult, OperationDefinitionNode, OperationTypeNode } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import type { Stop } from '../../domain/clock.ts';
import type { Freshness } from '../../domain/freshness.ts';
import type { TakeRows } from '../../graphql/context.ts';
import type { Caller } from '../auth/callers.ts';
import type { Visitor } from '../auth/origin-check.ts';
import type { WrittenRows } from '../fast/candle-text.ts';
import type { Size } from '../guards/size.ts';
import type { Transport } from '../metrics.ts';
import type { Answer } from './answer.ts';
import type { Result } from './outcomes.ts';
import type { Subscription } from './subscription.ts';

/** One operation on its way through Yoga. A transport makes it, and each plugin adds what it learns. */
export interface Operation {
  readonly id: string;
  readonly transport: Transport;
  readonly visitor: Visitor;
  readonly receivedAtMs: number;
  /** Whether the client can take several results: a subscription's events, and the parts that `@defer` makes. */
  readonly takesEvents: boolean;
  readonly takesParts: boolean;
  /** Makes the client's leaving cancel it. An answer that is made at once has no need of that. */
  readonly watchClient?: () => void;
  /** For a request that holds several operations: those operations, in order. */
  batch?: Operation[];
  parent?: Operation;
  caller?: Caller;
  definition?: OperationDefinitionNode;
  size?: Size;
  /** Set once it has passed every guard. */
  admitted?: { readonly type: OperationTypeNode; readonly name: string | undefined; readonly cost: number };
  /** Where the response cache will keep its answer. */
  cacheSlot?: { readonly key: string; readonly mutations: number };
  /** Set when it is concluded, with the first of its errors as it was before masking. */
  result?: Result;
  firstError?: unknown;
  /** The result as text, where a fast path has it ready. Yoga's result then holds no data. */
  answer?: Answer;
  /** Absent unless its data said how long it holds. */
  freshness?: Freshness;
  writtenRows?: WrittenRows[];
  subscription?: Subscription;
  /** Ends the work that is running for it. */
  stop?: Stop;
  cancelled?: boolean;
}

export interface OperationContext {
  wickgate: Operation;
  takeRows?: TakeRows;
}

export type GatewayPlugin = Plugin<OperationContext, OperationContext>;

export type Outcome = ExecutionResult | AsyncIterable<ExecutionResult>;

/** With every member present from the start, all operations have one shape, which V8 reads much faster. */
export function createOperation(given: Operation): Operation {
  const { id, transport, visitor, receivedAtMs, takesEvents, takesParts, watchClient, caller, parent } = given;
  return {
    id,
    transport,
    visitor,
    receivedAtMs,
    takesEvents,
    takesParts,
    watchClient,
    caller,
    parent,
    batch: undefined,
    definition: undefined,
    size: undefined,
    admitted: undefined,
    cacheSlot: undefined,
    result: undefined,
    firstError: undefined,
    answer: undefined,
    freshness: undefined,
    writtenRows: undefined,
    subscription: undefined,
    stop: undefined,
    cancelled: false,
  };
}

/** For when the client has left. */
export function cancel(operation: Operation): void {
  operation.cancelled = true;
  operation.stop?.();
  operation.batch?.forEach(cancel);
}

/** What a plugin relies on an earlier one to have added. */
export function known<Key extends keyof Operation>(operation: Operation, key: Key): NonNullable<Operation[Key]> {
  const value = operation[key];
  if (value === undefined || value === null) throw new Error(`The operation has no ${key} yet.`);
  return value;
}
