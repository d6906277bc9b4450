import { andThen, type Eventually, orElse } from '../../domain/eventually.ts';
import { standIn } from '../execution/answer.ts';
import { type GatewayPlugin, known, type Operation } from '../execution/operation.ts';
import type { Outcomes, RawResult, Result } from '../execution/outcomes.ts';
import type { EngineOptions } from '../execution/yoga.ts';
import { takeRate } from '../guards/allowances.ts';
import { createCandleText } from './candle-text.ts';
import { createPreparedQueries, type PreparedQueries, type Steps } from './prepared-queries.ts';
import { createResponseCache } from './response-cache.ts';

/** The fast paths for queries that are on, joined to each other. */
export interface QueryPaths {
  /** Undefined unless the response cache has the answer to a request with this body or URL. It never fails. */
  answerFromCache(operation: Operation, text: string): Eventually<Result> | undefined;
  readonly runPrepared: PreparedQueries | undefined;
  /** Yoga's plugins. The first goes after the key and the rate, and the second after masking. */
  readonly lookUp: GatewayPlugin | undefined;
  readonly makeAnswers: GatewayPlugin | undefined;
}

export function createQueryPaths(
  { services, schema, fastPaths, shares }: EngineOptions,
  { conclude }: Outcomes,
  steps: Pick<Steps, 'documents' | 'admit' | 'executor'>,
): QueryPaths {
  const { counters } = services.store;
  const cache = fastPaths.includes('response-cache') ? createResponseCache(services) : undefined;
  const candleText = fastPaths.includes('candle-text')
    ? createCandleText(schema, services.runtime.settings)
    : undefined;

  /** For a concluded operation. */
  function makeAnswer(operation: Operation): void {
    candleText?.writeAnswer(operation);
    cache?.keep(operation);
  }

  function finish(operation: Operation, raw: RawResult): Result {
    const result = conclude(operation, raw);
    makeAnswer(operation);
    return result;
  }

  const makeAnswers: GatewayPlugin = {
    onExecute({ extendContext, context: { wickgate: operation } }) {
      if (!operation.size?.parts) extendContext({ takeRows: candleText?.takeRowsFor(operation) });
    },
    onExecutionResult({ setResult, context: { wickgate: operation } }) {
      makeAnswer(operation);
      if (operation.answer) setResult(standIn(operation.answer));
    },
  };

  return {
    answerFromCache(operation, text) {
      const entry = cache?.findRequest(operation, text);
      if (!cache || !entry) return undefined;
      const serve = (): Eventually<void> =>
        andThen(takeRate(counters, known(operation, 'caller')), () => cache.serve(operation, entry));
      return orElse(
        () => andThen(serve(), () => conclude(operation, { data: {} })),
        (error) => conclude(operation, { errors: [error] }),
      );
    },
    runPrepared: fastPaths.includes('prepared-queries')
      ? createPreparedQueries({ ...steps, counters, shares, candleText, finish })
      : undefined,
    lookUp: cache?.lookUp,
    makeAnswers: cache || candleText ? makeAnswers : undefined,
  };
}
