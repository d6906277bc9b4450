import { useDeferStream } from '@graphql-yoga/plugin-defer-stream';
import { execute, type GraphQLSchema } from 'graphql';
import { createYoga, type GraphQLParams, isAsyncIterable, type YogaServerInstance } from 'graphql-yoga';
import type { FastPath } from '../../config/fast-path-settings.ts';
import type { Services } from '../../graphql/context.ts';
import type { Identify } from '../auth/callers.ts';
import { useKeys, useScopes } from '../auth/use-keys.ts';
import { useCandleText } from '../fast/candle-text.ts';
import { useResponseCache } from '../fast/response-cache.ts';
import { createEventSharing } from '../fast/shared-events.ts';
import { useMonthlyBudget, useRateLimit } from '../guards/allowances.ts';
import { useBatches } from '../guards/batches.ts';
import { createDocumentCache, useDocumentLimits } from '../guards/documents.ts';
import type { Limits } from '../guards/limits.ts';
import { type Shares, useTurns } from '../guards/shares.ts';
import { useSizeLimits } from '../guards/size-limits.ts';
import { useHttpVerdicts } from '../http/verdicts.ts';
import type { Metrics } from '../metrics.ts';
import { createExecutor, useExecutor } from './executor.ts';
import type { GatewayPlugin, Operation, OperationContext } from './operation.ts';
import { type Outcomes, type Result, useOutcomes } from './outcomes.ts';
import { type PersistedQueries, usePersistedQueries } from './persisted-queries.ts';
import { useSubscriptions } from './subscription.ts';

export interface EngineOptions {
  readonly services: Services;
  readonly schema: GraphQLSchema;
  readonly metrics: Metrics;
  readonly plugins: readonly object[];
  readonly limits: Limits;
  readonly fastPaths: readonly FastPath[];
  readonly identify: Identify;
  readonly shares: Shares;
}

/** The one Yoga instance, through which every operation runs. */
export interface Engine extends Pick<Outcomes, 'mask'>, Pick<PersistedQueries, 'textOf'> {
  readonly yoga: YogaServerInstance<OperationContext, object>;
  /** Undefined unless the response cache has the answer to a request with this body or URL. It never rejects. */
  answerFromCache(operation: Operation, text: string): Promise<Result> | undefined;
  /** For parameters that did not come through Yoga's HTTP layer. It never rejects. */
  run(params: GraphQLParams, request: Request, context: OperationContext): Promise<Result | AsyncIterable<Result>>;
}

export function createEngine(options: EngineOptions): Engine {
  const { services, limits, fastPaths, shares } = options;
  const { runtime, store } = services;
  const executor = createExecutor(services, limits, shares);
  const persistedQueries = usePersistedQueries();
  const outcomes = useOutcomes(runtime, options.metrics);
  const responseCache = fastPaths.includes('response-cache') ? useResponseCache(services) : undefined;

  const yoga = createYoga<OperationContext>({
    schema: options.schema,
    // Yoga calls each hook in this order. The guards come before an embedder's plugins, and masking after them.
    plugins: [
      useBatches(limits),
      useKeys(options.identify),
      useRateLimit(store.counters),
      persistedQueries,
      responseCache?.lookUp,
      useTurns(shares),
      useDeferStream(),
      useDocumentLimits(limits),
      useSizeLimits(limits),
      useScopes(),
      useMonthlyBudget(store.counters),
      usePlainExecution(),
      useSubscriptions(services, executor, fastPaths.includes('shared-events') ? createEventSharing() : undefined),
      ...options.plugins,
      useExecutor(executor),
      outcomes,
      fastPaths.includes('candle-text') ? useCandleText(options.schema, runtime.settings) : undefined,
      responseCache?.keep,
      useHttpVerdicts(outcomes),
    ].filter((plugin) => plugin !== undefined),
    batching: { limit: limits.batch },
    parserAndValidationCache: {
      documentCache: createDocumentCache(),
      errorCache: createDocumentCache(),
      validationCache: false,
    },
    // The gateway does these itself.
    cors: false,
    graphiql: false,
    landingPage: false,
    logging: false,
    maskedErrors: false,
    maxRequestBodySize: false,
    multipart: false,
  });

  return {
    yoga,
    mask: outcomes.mask,
    textOf: persistedQueries.textOf,
    answerFromCache: (operation, text) =>
      responseCache?.answer(operation, text)?.then(
        () => outcomes.conclude(operation, { data: {} }),
        (error: unknown) => outcomes.conclude(operation, { errors: [error] }),
      ),
    async run(params, request, context) {
      const operation = context.wickgate;
      try {
        const result = await yoga.getResultForParams({ params, request }, context);
        return isAsyncIterable<Result>(result) ? result : (operation.result ?? {});
      } catch (error) {
        return outcomes.conclude(operation, { errors: [error] });
      }
    },
  };
}

/** graphql-js is quicker than Yoga's executor, and gives a client that takes only one result all of it at once. */
function usePlainExecution(): GatewayPlugin {
  return {
    onExecute({ setExecuteFn, context: { wickgate: operation } }) {
      if (!operation.takesParts || !operation.size?.parts) setExecuteFn(execute);
    },
  };
}
