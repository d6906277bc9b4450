import { useDeferStream } from '@graphql-yoga/plugin-defer-stream';
import { execute, type GraphQLSchema } from 'graphql';
import { createYoga, type GraphQLParams, isAsyncIterable, type YogaServerInstance } from 'graphql-yoga';
import type { FastPath } from '../../config/fast-path-settings.ts';
import { andThen, type Eventually, orElse } from '../../domain/eventually.ts';
import type { Services } from '../../graphql/context.ts';
import type { Identify } from '../auth/callers.ts';
import { createCandleText } from '../fast/candle-text.ts';
import { createPreparedQueries, type PreparedQueries } from '../fast/prepared-queries.ts';
import { createResponseCache } from '../fast/response-cache.ts';
import { createEventSharing } from '../fast/shared-events.ts';
import { createAdmit, useAdmission, useCallers } from '../guards/admission.ts';
import { takeRate } from '../guards/allowances.ts';
import { useBatches } from '../guards/batches.ts';
import { useDocuments } from '../guards/documents.ts';
import type { Limits } from '../guards/limits.ts';
import { type Shares, useTurns } from '../guards/shares.ts';
import { useHttpVerdicts } from '../http/verdicts.ts';
import type { Metrics } from '../metrics.ts';
import { standIn } from './answer.ts';
import { createExecutor, useExecutor } from './executor.ts';
import { type GatewayPlugin, known, type Operation, type OperationContext } from './operation.ts';
import { type Outcomes, type RawResult, type Result, useOutcomes } from './outcomes.ts';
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
export interface Engine extends Pick<Outcomes, 'mask'>, Pick<PersistedQueries, 'textOf'> {
  readonly yoga: YogaServerInstance<OperationContext, object>;
  /** Undefined unless the response cache has the answer to a request with this body or URL. It never fails. */
  answerFromCache(operation: Operation, text: string): Eventually<Result> | undefined;
  readonly runPrepared: PreparedQueries | undefined;
  /** For parameters that did not come through Yoga's HTTP layer. It never rejects. */
  run(params: GraphQLParams, request: Request, context: OperationContext): Promise<Result | AsyncIterable<Result>>;
}

export function createEngine(options: EngineOptions): Engine {
  const { services, limits, fastPaths, shares } = options;
  const { runtime, store } = services;
  const executor = createExecutor(services, limits, shares);
  const persistedQueries = usePersistedQueries();
  const outcomes = useOutcomes(runtime, options.metrics);
  const responseCache = fastPaths.includes('response-cache') ? createResponseCache(services) : undefined;
  const candleText = fastPaths.includes('candle-text') ? createCandleText(options.schema, runtime.settings) : undefined;
  const documents = useDocuments(limits);
  const admit = createAdmit(limits, store.counters);

  /** For a concluded operation. */
  function makeAnswer(operation: Operation): void {
    candleText?.writeAnswer(operation);
    responseCache?.keep(operation);
  }

  function finish(operation: Operation, raw: RawResult): Result {
    const result = outcomes.conclude(operation, raw);
    makeAnswer(operation);
    return result;
  }

  const fastAnswers: GatewayPlugin = {
    onExecute({ extendContext, context: { wickgate: operation } }) {
      if (!operation.size?.parts) extendContext({ takeRows: candleText?.takeRowsFor(operation) });
    },
    onExecutionResult({ setResult, context: { wickgate: operation } }) {
      makeAnswer(operation);
      if (operation.answer) setResult(standIn(operation.answer));
    },
  };

  const yoga = createYoga<OperationContext>({
    schema: options.schema,
    // Yoga calls each hook in this order. The guards come before an embedder's plugins, and masking after them.
    plugins: [
      useBatches(limits),
      useCallers(options.identify, store.counters),
      persistedQueries,
      responseCache?.lookUp,
      useTurns(shares),
      useDeferStream(),
      documents,
      useAdmission(admit),
      usePlainExecution(),
      useSubscriptions(services, executor, fastPaths.includes('shared-events') ? createEventSharing() : undefined),
      ...options.plugins,
      useExecutor(executor),
      outcomes,
      candleText || responseCache ? fastAnswers : undefined,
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
    answerFromCache(operation, text) {
      const entry = responseCache?.findRequest(operation, text);
      if (!responseCache || !entry) return undefined;
      const serve = (): Eventually<void> => responseCache.serve(operation, entry);
      return orElse(
        () =>
          andThen(andThen(takeRate(store.counters, known(operation, 'caller')), serve), () =>
            outcomes.conclude(operation, { data: {} }),
          ),
        (error) => outcomes.conclude(operation, { errors: [error] }),
      );
    },
    runPrepared: fastPaths.includes('prepared-queries')
      ? createPreparedQueries({ counters: store.counters, shares, documents, admit, executor, candleText, finish })
      : undefined,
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
