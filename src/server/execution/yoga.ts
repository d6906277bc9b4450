import { useDeferStream } from '@graphql-yoga/plugin-defer-stream';
import { execute, type GraphQLSchema } from 'graphql';
import { createYoga, type GraphQLParams, isAsyncIterable, type YogaServerInstance } from 'graphql-yoga';
import type { FastPath } from '../../config/fast-path-settings.ts';
import type { Services } from '../../graphql/context.ts';
import type { Identify } from '../auth/callers.ts';
import { createQueryPaths, type QueryPaths } from '../fast/query-paths.ts';
import { createEventSharing } from '../fast/shared-events.ts';
import { createAdmit, useAdmission, useCallers } from '../guards/admission.ts';
import { useBatches } from '../guards/batches.ts';
import { useDocuments } from '../guards/documents.ts';
import type { Limits } from '../guards/limits.ts';
import { type Shares, useTurns } from '../guards/shares.ts';
import { useHttpVerdicts } from '../http/verdicts.ts';
import type { Metrics } from '../metrics.ts';
import { createExecutor, useExecutor } from './executor.ts';
import type { GatewayPlugin, OperationContext } from './operation.ts';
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

/** The one Yoga instance, and the short cuts round it for queries that it has run before. */
export interface Engine
  extends Pick<Outcomes, 'mask'>,
    Pick<PersistedQueries, 'textOf'>,
    Pick<QueryPaths, 'answerFromCache' | 'runPrepared'> {
  readonly yoga: YogaServerInstance<OperationContext, object>;
  /** For parameters that did not come through Yoga's HTTP layer. It never rejects. */
  run(params: GraphQLParams, request: Request, context: OperationContext): Promise<Result | AsyncIterable<Result>>;
}

export function createEngine(options: EngineOptions): Engine {
  const { services, limits, fastPaths, shares } = options;
  const { runtime, store } = services;
  const executor = createExecutor(services, limits, shares);
  const persistedQueries = usePersistedQueries();
  const outcomes = useOutcomes(runtime, options.metrics);
  const documents = useDocuments(limits);
  const admit = createAdmit(limits, store.counters);
  const fast = createQueryPaths(options, outcomes, { documents, admit, executor });

  const yoga = createYoga<OperationContext>({
    schema: options.schema,
    // Yoga calls each hook in this order. The guards come before an embedder's plugins, and masking after them.
    plugins: [
      useBatches(limits),
      useCallers(options.identify, store.counters),
      persistedQueries,
      fast.lookUp,
      useTurns(shares),
      useDeferStream(),
      documents,
      useAdmission(admit),
      usePlainExecution(),
      useSubscriptions(services, executor, fastPaths.includes('shared-events') ? createEventSharing() : undefined),
      ...options.plugins,
      useExecutor(executor),
      outcomes,
      fast.makeAnswers,
      useHttpVerdicts(outcomes),
    ].filter((plugin) => plugin !== undefined),
    batching: { limit: limits.batch },
    parserAndValidationCache: {
      documentCache: documents.documentCache,
      errorCache: documents.errorCache,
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
    answerFromCache: fast.answerFromCache,
    runPrepared: fast.runPrepared,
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
